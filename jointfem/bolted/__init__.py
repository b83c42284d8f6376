"""Bolted joints: how rows share the load, and the strength at each hole.

[M n] is equation n of AFFDL-TR-78-38, part 3. Arrays have the rows along their last axis; any axes before that hold
variants of the joint.
"""

SPRING_NETWORK = "spring-network"
