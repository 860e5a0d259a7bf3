class Main {
    public static void main(String[] args) {
        Bird bird = new Penguin();
        Flier flier = new Penguin();
        System.out.println(bird.legs());
        System.out.println(bird.speed(2));
        System.out.println(flier.speed(true));
        System.out.println(bird.twice());
        System.out.println(bird.size);
        bird = new Flier();
        System.out.println(bird.speed(2));
    }
}

class Penguin extends Flier {
    int size = 30;
    public int speed(int effort) { return effort * 100; }
    public float legs() { return 2.5f; }
}

class Flier extends Bird {
    public int speed(boolean tired) { return 7; }
}

class Bird {
    int size = 10;
    public int legs() { return 2; }
    public int speed(int effort) { return effort; }
    public int twice() { return speed(1) + this.speed(2); }
}
