class Main {
    public static void main(String[] args) {}
}

class Tree { Tree children; }
