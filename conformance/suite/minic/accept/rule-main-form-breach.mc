fun main() -> bool return true;
