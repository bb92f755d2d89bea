"""What the people at the door see and hear, and the buttons that they press.

patterns  each signal's rhythm      player    which of them plays now    terminal  the same in words
panel     the pins                  buttons   what counts as a press     loop      the thread
"""
