// The Josephus problem, on a ring of linked records.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public int mod(int a, int b) {
        return a - a / b * b;
    }

    public Person ring(int size) {
        Person first;
        Person last;
        int number;
        first = new Person();
        first.number = 1;
        last = first;
        number = 2;
        while (number < size + 1) {
            last.next = new Person();
            last = last.next;
            last.number = number;
            number = number + 1;
        }
        last.next = first;
        return last;
    }

    public void run() {
        Person before;
        before = ring(41);
        while (before.next.number != before.number) {
            before = before.next.next;
            if (mod(before.next.number, 10) == 0) System.out.println(before.next.number);
            before.next = before.next.next;
        }
        System.out.println(before.number);
    }
}

class Person {
    int number;
    Person next;
}
