#pragma once

#include <condition_variable>
#include <mutex>
#include <set>

#include <atomic>
#include <list>
#include "drivers/store/outbox.hpp"
#include "pipeline/mcc/model/records.hpp"

namespace sarlut::mcc {

using Clock = std::function<UtcTime()>;
using Id = std::int64_t;
using Text = std::string;

/// The MCC's database, which any thread may use, and other processes too. The way to its tables is a Reader
/// or a Transaction, handed to the functions of this folder, where all SQL stands. A fault of storage throws
/// drivers::FileError.
class Store {
 public:
  /// Refuses the database of an MCC with another code. Without a clock it uses the system's.
  Store(const std::filesystem::path& path, int mcc_code, Clock clock);

  [[nodiscard]] UtcTime now() const { return clock_(); }
  /// Other components may keep tables of their own there, through connections of their own.
  [[nodiscard]] const std::filesystem::path& path() const { return writing_.database.path(); }

  /// Grows with each change.
  [[nodiscard]] std::uint64_t revision() const { return wait_for_change(0, 0.0); }
  /// Returns the revision as soon as it differs from `known`, or when the time is up.
  [[nodiscard]] std::uint64_t wait_for_change(std::uint64_t known, double timeout_s) const;
  /// Raises the revision if another process has written.
  void look_for_other_writers();
  /// `listener` is called after each commit, with each destination that has new letters.
  void on_posted(std::function<void(const std::string&)> listener);
  /// Stores an alarm in a transaction of its own. If even that fails, it logs the failure.
  /// An alarm with a `cause` lasts until `end_alarms` is called with the same.
  void raise(AlarmKind kind, const std::string& text, const std::string& cause = {}) noexcept;
  void end_alarms(const std::string& cause) noexcept;

 private:
  friend class Reader;
  friend class Transaction;

  struct Connection {
    Connection(const std::filesystem::path& path, drivers::sqlite::Access access) : database(path, access) {}

    drivers::sqlite::Database database;
    drivers::outbox::Outbox outbox{database};
    std::atomic<bool> busy = false;
  };
  struct Release {
    void operator()(Connection* connection) const { connection->busy = false; }
  };
  using Lease = std::unique_ptr<Connection, Release>;

  [[nodiscard]] Lease free_reader() const;
  void raise_revision();

  Clock clock_;
  std::mutex writing_mutex_;  // Guards the next three members.
  Connection writing_;
  std::function<void(const std::string&)> listener_;
  std::int64_t data_version_ = 0;

  // As many as have read at one time, so that a slow query holds up nobody else.
  mutable std::mutex readers_mutex_;
  mutable std::list<Connection> readers_;

  mutable std::mutex revision_mutex_;
  mutable std::condition_variable revised_;
  std::uint64_t revision_ = 1;
};

/// Has a connection to itself. Made from a Store it sees what is committed, and waits for nobody.
class Reader {
 public:
  explicit Reader(const Store& store) : connection_(store.free_reader()) {}

  template <class Value>
  [[nodiscard]] std::optional<Value> value(std::string_view sql, const auto&... values) const {
    return connection_->database.value<Value>(sql, values...);
  }

  /// Makes a `Row` of each row's columns, which have the types `Columns`.
  template <class Row, class... Columns>
  [[nodiscard]] std::vector<Row> rows(std::string_view sql, const auto&... values) const {
    std::vector<Row> all;
    for (auto statement = connection_->database.query(sql, values...); statement.step();) {
      all.push_back(make<Row, Columns...>(statement, std::index_sequence_for<Columns...>()));
    }
    return all;
  }

  template <class... Columns>
  [[nodiscard]] auto tuples(std::string_view sql, const auto&... values) const {
    return rows<std::tuple<Columns...>, Columns...>(sql, values...);
  }

  [[nodiscard]] drivers::outbox::Backlog backlog(const std::string& destination) const {
    return connection_->outbox.backlog(destination);
  }
  [[nodiscard]] std::int64_t last_sequence(const std::string& destination) const {
    return connection_->outbox.last_sequence(destination);
  }

 protected:
  Reader(Store::Connection& connection, std::mutex& mutex) : lock_(mutex), connection_(&connection) {}
  [[nodiscard]] Store::Connection& connection() const { return *connection_; }

 private:
  template <class Value>
  static Value cell(const drivers::sqlite::Statement& row, int column) {
    if constexpr (std::is_enum_v<Value>) {
      return parse_name<Value>(row.get<std::string>(column));
    } else if constexpr (std::same_as<Value, FieldMap>) {
      return decode_fields(row.get<std::string>(column));
    } else {
      return row.get<Value>(column);
    }
  }

  template <class Row, class... Columns, std::size_t... column>
  static Row make(const drivers::sqlite::Statement& row, std::index_sequence<column...> /*columns*/) {
    return Row{cell<Columns>(row, column)...};
  }

  std::unique_lock<std::mutex> lock_;  // Of the writing connection.
  Store::Lease connection_;
};

/// The one right to write. What it changes is on the disk when `commit` returns, and is undone without that.
class Transaction : public Reader {
 public:
  explicit Transaction(Store& store)
      : Reader(store.writing_, store.writing_mutex_), store_(store), transaction_(connection().database) {}
  void commit();

  [[nodiscard]] UtcTime now() const { return store_.now(); }
  /// If `work` throws, only its own changes are undone, and the cause is returned. A fault of storage passes
  /// through.
  [[nodiscard]] std::optional<std::string> attempt(const std::function<void()>& work);

  /// Returns the number of rows that were changed.
  std::int64_t run(std::string_view sql, const auto&... values) {
    return connection().database.run(sql, values...);
  }
  Id insert(std::string_view sql, const auto&... values) {
    run(sql, values...);
    return connection().database.last_row_id();
  }

  [[nodiscard]] drivers::outbox::Outbox& outbox() { return connection().outbox; }
  /// Has the commit tell the Store's listener.
  void announce(const std::string& destination) { posted_to_.insert(destination); }

 private:
  Store& store_;
  drivers::sqlite::Transaction transaction_;
  std::set<std::string> posted_to_;
};

/// The number that a message bears. It wraps round, which the outbox's sequence number does not.
[[nodiscard]] constexpr int number_of(std::int64_t sequence) {
  return sequence == 0 ? 0 : static_cast<int>((sequence - 1) % sit::last_message_number + 1);
}

template <class Row>
[[nodiscard]] std::optional<Row> first_of(std::vector<Row> rows) {
  return rows.empty() ? std::nullopt : std::optional(std::move(rows.front()));
}

}  // namespace sarlut::mcc
