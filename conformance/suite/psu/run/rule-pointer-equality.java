class Main {
    public static void main(String[] args) {
        Box box = new Box();
        boolean[] a = new boolean[2];
        boolean[] same = a;
        boolean[] other = new boolean[2];
        System.out.println(a == other);
        box.set(same);
        System.out.println(a == same && a[1] && !a[0]);
    }
}

class Box { public void set(boolean[] a) { a[1] = true; a = new boolean[2]; } }
