# The program completes its own command lines; where it offers nothing, bash offers file names.
_jungle() {
    local word words=()
    # Bash makes three words of --option=value.
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ $word == = ]] || words+=("$word")
    done
    mapfile -t COMPREPLY < <("$1" --complete "${words[@]}" "$2" 2>/dev/null)
}
complete -o default -F _jungle jungle
