var size : int = 1;
fun size() -> int return 1;
