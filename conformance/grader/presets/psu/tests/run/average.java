class Main {
    public static void main(String[] args) { System.out.println(average(3, 4)); }
    public float average(float a, float b) { return (a + b) / 2; }
}
