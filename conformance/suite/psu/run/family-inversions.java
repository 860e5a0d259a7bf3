// Merge sort, counting the pairs that were out of order.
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

    public int sort(int[] a, int[] scratch, int low, int high) {
        int middle;
        int count;
        int left;
        int right;
        int i;
        if (high - low < 2) return 0;
        middle = (low + high) / 2;
        count = sort(a, scratch, low, middle) + sort(a, scratch, middle, high);
        left = low;
        right = middle;
        i = low;
        while (i < high) {
            if (right == high || left < middle && a[left] <= a[right]) {
                scratch[i] = a[left];
                left = left + 1;
            } else {
                scratch[i] = a[right];
                right = right + 1;
                count = count + middle - left;
            }
            i = i + 1;
        }
        i = low;
        while (i < high) {
            a[i] = scratch[i];
            i = i + 1;
        }
        return count;
    }

    public void run() {
        int[] a;
        int[] scratch;
        int i;
        a = new int[300];
        scratch = new int[300];
        i = 0;
        while (i < 300) {
            a[i] = mod(i * i * 7 + i * 31, 401);
            i = i + 1;
        }
        System.out.println(sort(a, scratch, 0, 300));
        System.out.println(a[0]);
        System.out.println(a[150]);
        System.out.println(a[299]);
        System.out.println(sort(a, scratch, 0, 300));
    }
}
