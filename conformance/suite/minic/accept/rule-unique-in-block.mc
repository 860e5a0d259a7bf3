var size : int = 1;
fun get_size() -> int return 1;
