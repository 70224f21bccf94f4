function __jungle_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l found ($words[1] --complete $words[2..] "$current" 2>/dev/null)
    string join \n -- $found
    set -q found[1]
end
complete -c jungle -f -n '__jungle_complete >/dev/null' -a '(__jungle_complete)'
