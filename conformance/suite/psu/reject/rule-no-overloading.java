class Main {
    public static void main(String[] args) {}
}

class Box {
    public void put(int n) {}
    public void put(float x) {}
}
