fun one() -> int {
    return 1;
    return 1;
}
