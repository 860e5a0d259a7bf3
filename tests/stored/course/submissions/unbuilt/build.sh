echo oops; exit 2
