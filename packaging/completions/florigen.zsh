#compdef florigen

_florigen_plants() {
  local -a names=(${${(f)"$(florigen list 2>/dev/null)"}%% *})
  _alternative 'species:species:compadd -a names' 'files:file:_files'
}

local -a of_plant=(
  '1:plant:_florigen_plants'
  '--seed[picks the individual]:seed:'
  '--age[growth cycles]:age:'
  '--day[the day of the year]:day:'
  '--quality[mesh and map detail]:quality:(draft preview film)'
  '--view[natural colours, or a diagram]:view:(natural diagram)'
  '--entry[a system of a Fractint file]:name:'
  '*--animate[what moves]:act:(bloom fall seasons growth wind)'
  '--frames[the length of the shot]:frames:'
  '--fps[frames a second]:rate:'
  '--start-frame[where the shot begins]:frame:'
  '--wind[metres a second]:speed:'
  '*--set[overrides a key]:KEY=VALUE:'
  '--threads[how many threads]:threads:'
  '--cache[keeps work for later runs]:folder:_files -/'
  '--history[a .str file that keeps its growth]:file:_files'
)
local branch='--branch[one substructure alone]:P,A:' json='--json[prints JSON]'

if ((CURRENT == 2)); then
  compadd -- list schema info limbs copy resolve generate decode studio --help --version
  return
fi
shift words
((CURRENT--))
case $words[1] in
  list) _arguments $json '--folder[prints where your own library is]' ;;
  schema) _arguments '--scene[of a scene file]' ;;
  info) _arguments $of_plant $branch $json ;;
  copy) _arguments $of_plant '--at[nearest to]:x,y:' '--plant[of this kind]:number:' ;;
  limbs) _arguments $of_plant $json '--count[how many at most]:count:' ;;
  decode) _files ;;
  resolve) _arguments $of_plant ;;
  generate) _arguments $of_plant $branch '--triangles[thins a still]:count:' '--flat[without instancing]' '*--lod[a level of detail]:N=OUT:' '--progress[names each stage]' '*'{-o,--output}'[the output]:file:_files' ;;
esac
