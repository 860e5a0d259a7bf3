fun yes() -> bool return true;
