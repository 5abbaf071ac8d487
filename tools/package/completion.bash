#!/usr/bin/env bash
# Completion for bash, and for zsh after bashcompinit. It asks the program's help for commands and options.

_sarlut() {
  local current=${COMP_WORDS[COMP_CWORD]} path=() word help choices
  local commands='/^Subcommands:/,/^$/s/^  \([a-z][^ ]*\).*/\1/p'
  help=$("$1" --help 2>/dev/null)
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if sed -n "$commands" <<<"$help" | grep -qxF -- "$word"; then
      path+=("$word")
      help=$("$1" "${path[@]}" --help 2>/dev/null)
    fi
  done
  case ${COMP_WORDS[COMP_CWORD - 1]}:$current in
    --beacons:*) [[ ${path[0]-} == simulate ]] || choices='first second both' ;;
    --link:*) choices='direct onboard leo-sarr meo geo' ;;
    *:-*) choices=$(sed -n 's/^  \(-.,\)\?\(--[a-z0-9-]*\).*/\2/p' <<<"$help") ;;
    *) choices=$(sed -n "$commands" <<<"$help") ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$current")
}
complete -o default -F _sarlut sarlut
