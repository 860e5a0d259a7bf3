fun one() -> int {
    print(1);
    return 1;
}
