"""A rhythm is milliseconds on, off, on, and so on, and starts again when it ends."""


def is_on(rhythm: tuple[int, ...], elapsed_ms: int) -> bool:
    left = elapsed_ms % sum(rhythm)
    for index, length in enumerate(rhythm):
        if left < length:
            return index % 2 == 0
        left -= length
    return False
