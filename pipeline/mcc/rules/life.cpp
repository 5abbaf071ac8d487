#include "pipeline/mcc/rules/life.hpp"

#include <stdexcept>

namespace sarlut::mcc {

void advance(Alert& alert, Happening happening, const std::string& who) {
  switch (happening) {
    case Happening::news:
      if (alert.closed) {
        throw std::logic_error("a closed alert takes no news");
      }
      ++alert.news_count;
      alert.acknowledged_by.clear();
      alert.owes_news = alert.owes_news || alert.suppressed;
      break;
    case Happening::signal_ended:
      alert.ended = true;
      alert.owes_news = alert.owes_news || (alert.suppressed && !alert.closed);
      break;
    case Happening::forgotten:
    case Happening::signal_returned:
      alert.ended = happening == Happening::forgotten;
      break;
    case Happening::foreign_registry_data:
      alert.owes_registry = alert.owes_registry || (alert.suppressed && !alert.closed);
      break;
    case Happening::acknowledgement:
      alert.acknowledged_by = who.empty() ? "operator" : who;
      break;
    case Happening::suppression:
    case Happening::resumption:
      alert.suppressed = happening == Happening::suppression;
      break;
    case Happening::outcome:
      alert.closed = true;
      [[fallthrough]];  // Nobody answers for it any longer.
    case Happening::all_posted:
      alert.owes_news = alert.owes_registry = false;
      break;
  }
}

bool must_catch_up(const Alert& alert) {
  return (alert.owes_news || alert.owes_registry) && !alert.suppressed && !alert.closed;
}

}  // namespace sarlut::mcc
