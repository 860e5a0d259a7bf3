class Main {
    public static void main(String[] args) {
        Square s = new Square();
        s.side = 2;
    }
}

class Shape {}
class Square extends Shape { int side; }
