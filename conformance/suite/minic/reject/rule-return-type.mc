fun yes() -> bool return 1;
