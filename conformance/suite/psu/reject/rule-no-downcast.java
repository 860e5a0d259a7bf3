class Main {
    public static void main(String[] args) {}
}

class Shape {}
class Square extends Shape {}
class Box { Square s = new Shape(); }
