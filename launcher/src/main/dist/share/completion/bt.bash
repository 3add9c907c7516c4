# shellcheck shell=bash
# Completion of bt for bash. It reads bt's own help, so it knows the commands of installed bundles.

_bt_commands_in() {
  sed -n '/^Commands:/,$s/^  \([[:alnum:]][[:alnum:]._-]*\)\( .*\)\{0,1\}$/\1/p' <<<"$1"
}

_bt_options_in() {
  sed -n 's/^ \{2,6\}\(-[[:alnum:]], \)\{0,1\}\(--[[:alnum:]][[:alnum:]-]*\).*/\2/p' <<<"$1"
}

# With no match, the shell offers file names.
_bt() {
  local word help choices i=1 typed=${COMP_WORDS[COMP_CWORD]}
  local bt=("${COMP_WORDS[0]/#\~\//$HOME/}") chain=()
  COMPREPLY=()
  if [[ ${COMP_WORDS[1]} == --home ]] && ((COMP_CWORD > 1)); then
    # The shell makes three words of --home=DIR.
    [[ ${COMP_WORDS[2]} == = ]] && i=4 || i=3
    ((COMP_CWORD >= i)) || return 0
    bt+=(--home "${COMP_WORDS[i - 1]/#\~\//$HOME/}")
  fi
  help=$("${bt[@]}" --help 2>/dev/null </dev/null)
  # Only names of commands are passed on, so that asking for help can do nothing else.
  for word in "${COMP_WORDS[@]:i:COMP_CWORD-i}"; do
    grep -qxFe "$word" <<<"$(_bt_commands_in "$help")" || continue
    chain+=("$word")
    help=$("${bt[@]}" "${chain[@]}" --help 2>/dev/null </dev/null)
  done
  if [[ $typed == -* ]]; then
    choices=$(_bt_options_in "$help")
  elif [[ ${chain[*]} == config\ *et && ${COMP_WORDS[COMP_CWORD - 1]} == "${chain[1]}" ]]; then
    choices=$("${bt[@]}" config list 2>/dev/null </dev/null | sed -n 's/^\([[:alnum:]._-]*\) = .*/\1/p')
  else
    choices=$(_bt_commands_in "$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$typed")
}

complete -o default -F _bt bt
