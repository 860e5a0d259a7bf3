class Main {
    public static void main(String[] args) {}
}

class Egg extends Hen {}
class Hen {}
