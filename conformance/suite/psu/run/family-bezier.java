// Points on a cubic curve by de Casteljau's rule. Every value is exact in either float width.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public float between(float a, float b, float t) {
        return a + (b - a) * t;
    }

    public float curve(float a, float b, float c, float d, float t) {
        float middle;
        middle = between(b, c, t);
        return between(between(between(a, b, t), middle, t), between(middle, between(c, d, t), t), t);
    }

    public int rounded(float x) {
        int whole;
        if (x < 0.0f) return -rounded(-x);
        whole = 0;
        while (x >= 0.5f) {
            x = x - 1.0f;
            whole = whole + 1;
        }
        return whole;
    }

    public void run() {
        float t;
        t = 0.0f;
        while (t <= 1.0f) {
            System.out.println(rounded(curve(-40.0f, 300.0f, -250.0f, 90.0f, t)));
            t = t + 0.125f;
        }
    }
}
