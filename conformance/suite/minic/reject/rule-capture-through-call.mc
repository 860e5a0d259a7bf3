fun outer(n : int) -> () -> int {
    fun get() -> int return n;
    fun relay() -> int return get();
    return relay;
}
