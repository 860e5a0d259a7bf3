# Counts the ways to write a number as a sum, in the specification's own spellings.
# The local function changes a variable of the function around it.

fun partitions(total : int) → int {
    var found : int = 0;
    fun extend(rest : int, largest : int) → int {
        if rest == 0 then return found ← found + 1; else ;
        var part : int = if largest ≤ rest then largest else rest;
        while part ≥ 1 do {
            extend(rest - part, part);
            part ← part - 1;
        }
        return found;
    }
    return extend(total, total);
}

fun main() → int {
    print(partitions(20));
    return 0;
}
