fun zero() { return 0; }
