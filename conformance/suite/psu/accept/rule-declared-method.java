class Main {
    public static void main(String[] args) {}
}

class Shape { public void draw() { draw(); } }
class Square extends Shape { public void fill() { draw(); } }
