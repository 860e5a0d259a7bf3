# Plain recursion: alpha-beta search of a hashed game tree, and counting the partitions of a number.
var visited : int = 0;

fun child(position : int, move : int) -> int { return (position * 1103 + move * 7919 + 12345) % 1048573; }

fun negamax(position : int, depth : int, alpha : int, beta : int) -> int {
  visited = visited + 1;
  if (depth == 0) return position % 201 - 100; else ;
  var move : int = 0;
  while (move < 6) {
    var score : int = -negamax(child(position, move), depth - 1, -beta, -alpha);
    if (score >= beta) return score; else ;
    alpha = score > alpha ? score : alpha;
    move = move + 1;
  }
  return alpha;
}

fun partitions(n : int, largest : int) -> int {
  if (n == 0) return 1; else ;
  if (n < 0 or largest == 0) return 0; else ;
  return partitions(n - largest, largest) + partitions(n, largest - 1);
}

fun main() -> int {
  print(negamax(1, read(), -1000, 1000));
  print(visited);
  var n : int = read();
  print(partitions(n, n));
  return 0;
}
