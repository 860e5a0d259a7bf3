fun adder(n : int) -> (int) -> int {
    fun add(m : int) -> int return m + n;
    return add;
}
