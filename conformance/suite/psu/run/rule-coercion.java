class Main {
    public static void main(String[] args) {
        Box b = new Box();
        float x = 7 / 2;
        float[] xs = new float[1];
        xs[0] = 16777217;
        System.out.println(x);
        System.out.println(b.half(7) + b.one());
        System.out.println(xs[0]);
        System.out.println(16777217 == 16777216f);
    }
}

class Box { public float half(float x) { return x / 2; } public float one() { return 1; } }
