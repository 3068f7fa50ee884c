"""The layered decoder of a family: ROMs describe the codes, and each frame chooses one."""
