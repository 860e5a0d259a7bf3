// Quicksort that hands short ranges to insertion sort, then binary searches in the result.
class Main {
    public static void main(String[] args) {
        Sorter sorter = new Sorter();
        int[] numbers = new int[150000];
        int seed = 19;
        int found = 0;
        int i = 0;
        while (i < numbers.length()) {
            seed = seed * 1103 + 12345;
            seed = seed - seed / 1048573 * 1048573;
            numbers[i] = seed;
            i = i + 1;
        }
        sorter.sort(numbers, 0, numbers.length() - 1);
        i = 0;
        while (i < 1000000) {
            if (sorter.contains(numbers, i)) found = found + 1;
            i = i + 13;
        }
        System.out.println(numbers[75000]);
        System.out.println(found);
    }
}

class Sorter {
    public void insertion(int[] a, int low, int high) {
        int i = low + 1;
        int j;
        int moving;
        while (i <= high) {
            moving = a[i];
            j = i;
            while (j > low && a[j - 1] > moving) {
                a[j] = a[j - 1];
                j = j - 1;
            }
            a[j] = moving;
            i = i + 1;
        }
    }

    public void sort(int[] a, int low, int high) {
        int i = low;
        int j = high;
        int pivot;
        int spare;
        if (high - low < 12) {
            insertion(a, low, high);
            return;
        }
        pivot = a[(low + high) / 2];
        while (i <= j) {
            while (a[i] < pivot) i = i + 1;
            while (a[j] > pivot) j = j - 1;
            if (i <= j) {
                spare = a[i];
                a[i] = a[j];
                a[j] = spare;
                i = i + 1;
                j = j - 1;
            }
        }
        sort(a, low, j);
        sort(a, i, high);
    }

    public boolean contains(int[] a, int wanted) {
        int low = 0;
        int high = a.length();
        int middle;
        while (low < high) {
            middle = (low + high) / 2;
            if (a[middle] < wanted) low = middle + 1;
            else high = middle;
        }
        return low < a.length() && a[low] == wanted;
    }
}
