# Bash completion for somnoscore-cli. Commands and options come from the program's own help.
# shellcheck shell=bash

_somnoscore_cli_words() {
  local program=$1 previous=$2 current=$3 command=${COMP_WORDS[1]}

  if ((COMP_CWORD == 1)); then
    "$program" --help | awk '/^  [a-z]/ { print $1 }'
    echo --help --version
    return
  fi

  case $command:$previous in
    *:--method | methods:methods) "$program" methods --json | sed -n 's/^ *"name" *: *"\([^"]*\)".*/\1/p' ;;
    *:--clock-change) echo yes no ;;
    *:--codes) echo yasa nsrr isruc ucddb ;;
    *:--correction) echo none hmm rules both ;;
    *:--date-order) echo dmy mdy ;;
    *:--hypopnea-rule) echo 1A 1B ;;
    *:--only) echo stages events minutes ;;
    *:--paper) echo a4 letter ;;
    *:--rules) echo adult child ;;
    evaluate:--study) echo signals pairs selection validation groups context baselines ablation noise imbalance search repeats ;;
    *:--variant) echo paper time-series plain no-scales no-excitation ;;
    *:--study-type) echo psg split titration hsat mslt mwt ;;
    *:--stage) echo W N1 N2 N3 R ;;
    *:--state) echo new being_scored ready signed sent ;;
    lab:lab) echo accounts add-account roles password end-accounts log set watch ;;
    lab:set) echo idle-lock-min watched-folder results-folder results-format patient-id-system ;;
    study:study) echo assign ready take-back interpret sign amend send mark-sent ;;
    library:library) echo add list export backup restore remove copy root ;;
  esac

  if [[ $current == -* ]]; then
    "$program" "$command" --help 2>/dev/null | sed -n 's/^ \{2,\}\(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p'
  fi
}

_somnoscore_cli() {
  local current=$2 previous=$3

  # Bash splits --option=value into three words.
  if [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  mapfile -t COMPREPLY < <(compgen -W "$(_somnoscore_cli_words "$1" "$previous" "$current")" -- "$current")
}

complete -o default -F _somnoscore_cli somnoscore-cli
