fun get(ref n : ref int) -> int return 0;
