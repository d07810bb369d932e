# Completes florigen's verbs, options and species in fish.

set -l of_plant '__fish_seen_subcommand_from info resolve generate'

complete -c florigen -n __fish_use_subcommand -f -a 'list schema info resolve generate'
complete -c florigen -n __fish_use_subcommand -l version
complete -c florigen -l help
complete -c florigen -n '__fish_seen_subcommand_from list info' -l json -d 'Prints JSON'
complete -c florigen -n '__fish_seen_subcommand_from list' -l folder -d 'Where your own library is'
complete -c florigen -n '__fish_seen_subcommand_from schema' -l scene -d 'Of a scene file'
complete -c florigen -n '__fish_seen_subcommand_from info generate' -x -l branch -d 'One substructure'
complete -c florigen -n '__fish_seen_subcommand_from generate' -x -l triangles -d 'Thins a still'
complete -c florigen -n '__fish_seen_subcommand_from generate' -l flat -d 'Without instancing'
complete -c florigen -n '__fish_seen_subcommand_from generate' -x -l lod -d 'A level of detail'
complete -c florigen -n '__fish_seen_subcommand_from generate' -l progress -d 'Names each stage'
complete -c florigen -n '__fish_seen_subcommand_from generate' -r -s o -l output -d 'The output'
complete -c florigen -n $of_plant -a '(florigen list 2>/dev/null | string split -f 1 " ")'
complete -c florigen -n $of_plant -x -l seed -d 'Picks the individual'
complete -c florigen -n $of_plant -x -l age -d 'Growth cycles'
complete -c florigen -n $of_plant -x -l day -d 'The day of the year'
complete -c florigen -n $of_plant -x -l quality -a 'draft preview film'
complete -c florigen -n $of_plant -x -l view -a 'natural diagram'
complete -c florigen -n $of_plant -x -l entry -d 'A system of a Fractint file'
complete -c florigen -n $of_plant -x -l animate -a 'bloom fall seasons growth wind'
complete -c florigen -n $of_plant -x -l frames -d 'The length of the shot'
complete -c florigen -n $of_plant -x -l fps -d 'Frames a second'
complete -c florigen -n $of_plant -x -l wind -d 'Metres a second'
complete -c florigen -n $of_plant -x -l set -d 'Overrides a key'
complete -c florigen -n $of_plant -x -l threads -d 'How many threads'
