# Completes florigen's verbs, options and species in bash.

_florigen() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices=""
  local of_plant="--seed --age --day --quality --view --entry --animate --frames --fps --start-frame --wind --set --threads --cache --history"
  COMPREPLY=()
  if [ "$COMP_CWORD" = 1 ]; then
    choices="list schema info limbs copy resolve generate decode studio --help --version"
  elif [[ $word == -* ]]; then
    case ${COMP_WORDS[1]} in
      list) choices="--json --folder" ;;
      schema) choices="--scene" ;;
      info) choices="$of_plant --branch --json" ;;
      copy) choices="$of_plant --at --plant" ;;
      limbs) choices="$of_plant --count --json" ;;
      resolve) choices=$of_plant ;;
      generate) choices="$of_plant --branch --triangles --flat --lod --progress --output" ;;
    esac
    choices+=" --help"
  else
    case $before in
      --quality) choices="draft preview film" ;;
      --view) choices="natural diagram" ;;
      --animate | bloom | fall | seasons | growth | wind) choices="bloom fall seasons growth wind" ;;
      info | limbs | copy | resolve | generate)
        # Not through compgen, which would expand what a file's name holds.
        local name _
        while read -r name _; do
          [[ $name != "$word"* ]] || COMPREPLY+=("$(printf %q "$name")")
        done < <("$1" list 2>/dev/null)
        return
        ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _florigen florigen
