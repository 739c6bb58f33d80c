"""Writers of tapes, records and listings, from the formats' published descriptions."""

import struct


def records(lines, encoding="cp037", width=80):
    return [line.ljust(width).encode(encoding) for line in lines]


def blocked(cards, factor=10):
    return [b"".join(cards[start : start + factor]) for start in range(0, len(cards), factor)]


def framed(block, order="<", pad=True):
    count = struct.pack(f"{order}I", len(block))
    return count + block + bytes(pad * len(block) % 2) + count


def simh(*files):
    return b"".join(b"".join(map(framed, blocks)) + bytes(4) for blocks in files) + bytes(4)


def aws(*files):
    image, previous = b"", 0
    for block in [*(block for blocks in files for block in (*blocks, b"")), b""]:
        image += struct.pack("<HHBB", len(block), previous, 0xA0 if block else 0x40, 0) + block
        previous = len(block)
    return image


def labelled(*files):
    parts = []
    for number, blocks in enumerate(files, 1):
        labels = [f"1DATA.SET{number}", "2F0080000080"]
        parts += [["HDR" + label for label in labels], blocks, ["EOF" + label for label in labels]]
    parts[0].insert(0, "VOL1AGUA01")
    return [part if index % 3 == 1 else records(part) for index, part in enumerate(parts)]


def described(pieces):
    return [struct.pack(">HH", len(piece) + 4, 0) + piece for piece in pieces]


def trimmed(lines, encoding="ascii"):
    return [line.rstrip().encode(encoding) for line in lines]


def text(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def with_control(lines):
    return [("1" if index % 55 == 0 else " ") + line for index, line in enumerate(lines)]


def numbered(pattern, step=1):
    return lambda lines: text(pattern.format(step * number) + line for number, line in enumerate(lines, 1))


FORMS = {
    "simh": lambda lines: simh(records(lines)),
    "simh-blocked-ascii": lambda lines: simh(blocked(records(lines, "ascii"))),
    "simh-odd": lambda lines: simh([card or b" " for card in trimmed(lines)]),
    "simh-fba": lambda lines: simh(blocked(records(with_control(lines), width=81), 7)),
    "simh-stream": lambda lines: simh(blocked([bytes([byte]) for byte in text(lines)], 512)),
    "simh-ansi-d": lambda lines: simh(blocked([b"%04d" % (len(card) + 4) + card for card in trimmed(lines)])),
    "aws-labelled": lambda lines: aws(*labelled(blocked(records(lines)))),
    "aws-vb": lambda lines: aws(described(blocked(described(trimmed(lines, "cp037"))))),
    "vb": lambda lines: b"".join(described(blocked(described(trimmed(lines, "cp037"))))),
    "rdw": lambda lines: b"".join(described(trimmed(lines))),
    "ftp": lambda lines: b"".join(struct.pack(">BH", 128, len(card)) + card for card in trimmed(lines)) + b"\x40\0\0",
    "vms": lambda lines: b"".join(
        struct.pack("<H", len(card)) + card + bytes(len(card) % 2) for card in trimmed(lines)
    ),
    "unformatted": lambda lines: b"".join(framed(card, ">", pad=False) for card in trimmed(lines)),
    "asa": lambda lines: text(with_control(lines)),
    "fba": lambda lines: b"".join(records(with_control(lines), width=81)),
    "indent": lambda lines: text(f"    {line}".rstrip() for line in lines),
    "indent-1": lambda lines: text(f" {line}" for line in lines),
    "indent-tab": lambda lines: text(f"\t{line}" for line in lines),
    "cat-n": numbered("{:6}\t"),
    "grep-n": numbered("{}:"),
    "editor": numbered("{:06} ", 100),
    "flush": numbered("{:05}", 10),
    "left": numbered("{:<6}"),
    "bar": numbered("{:4} | "),
    "numbered-listing": lambda lines: text(with_control([f"{n:5}.  {line}" for n, line in enumerate(lines, 1)])),
    "numbered-job": lambda lines: numbered("{:05} ")(["//AGUA JOB", "//GO.SYSIN DD *", *lines, "/*"]),
    "nel": lambda lines: text(lines).replace(b"\n", b"\x85"),
    "ctrl-u": lambda lines: text(lines).replace(b"\n", b"\x15"),
    "nbsp-850": lambda lines: text(lines).replace(b" ", b"\xff"),
    "nbsp-mac": lambda lines: text(lines).replace(b"  ", b"\xca "),
}
