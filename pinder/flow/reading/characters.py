"""Quick tests on the cards' characters, which are held as a matrix of ASCII codes."""

import numpy as np

from pinder.cards.cards import Cards


def is_digit(characters: np.ndarray) -> np.ndarray:
    """Which of the characters are 0 to 9."""
    return characters - np.uint8(ord("0")) <= 9  # lower codes wrap round to high ones


def has_nonzero_digit(fields: np.ndarray) -> np.ndarray:
    """Which fields, one a row, hold a digit from 1 to 9."""
    digits = fields - np.uint8(ord("1")) < 9
    if digits.shape[1] == 4:  # the usual width, whose four answers can be tested as one number
        return digits.view(np.uint32)[:, 0] != 0
    return digits.any(axis=1)


def cards_holding(cards: Cards, character: str, first_card: int = 0) -> list[int]:
    """The indices of the cards that have this character in columns 1 to 80."""
    image = cards.image[first_card:]
    if character.encode() not in image.tobytes():
        return []
    is_holding = (image == ord(character)).any(axis=1)
    return (first_card + np.flatnonzero(is_holding)).tolist()
