var b : bool = false != true;
