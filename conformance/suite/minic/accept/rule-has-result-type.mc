fun zero() -> int { return 0; }
