"""The case: ground, pile, group and raft, and the reading and checking of their files."""
