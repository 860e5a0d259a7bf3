fun start() -> int return 0;
