fun adder(n : int) -> (int) -> int {
    fun add(m : int) -> int return m + 1;
    return add;
}
