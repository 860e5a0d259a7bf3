var x : float = /true;
