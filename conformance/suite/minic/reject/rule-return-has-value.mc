fun zero() -> int { return; }
