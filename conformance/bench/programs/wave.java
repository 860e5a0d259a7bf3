// A plucked string, by the wave equation: each point follows from its neighbours and its own past.
class Main {
    public static void main(String[] args) {
        Wire wire = new Wire();
        float[] before = new float[4003];
        float[] now = new float[4003];
        int step = 0;
        wire.pluck(before);
        wire.pluck(now);
        while (step < 600) {
            wire.advance(before, now, 0.4f);
            wire.advance(now, before, 0.4f);
            step = step + 1;
        }
        System.out.println(wire.above(now, 0.25f));
        System.out.println(wire.above(now, 0.5f));
    }
}

class Wire {
    public void pluck(float[] height) {
        int i = 1;
        while (i < height.length() - 1) {
            if (i < 1000) height[i] = i / 1000.0f;
            else height[i] = (4002 - i) / 3002.0f;
            i = i + 1;
        }
    }

    // Overwrites the older heights with the next ones.
    public void advance(float[] older, float[] newer, float tension) {
        int i = 1;
        while (i < newer.length() - 1) {
            older[i] = 2 * newer[i] - older[i] + tension * (newer[i - 1] - 2 * newer[i] + newer[i + 1]);
            i = i + 1;
        }
    }

    public int above(float[] height, float mark) {
        int count = 0;
        int i = 0;
        while (i < height.length()) {
            if (height[i] > mark) count = count + 1;
            i = i + 1;
        }
        return count;
    }
}
