fun get(ref n : int) -> int return 0;
