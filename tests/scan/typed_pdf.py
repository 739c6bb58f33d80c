"""Small PDFs that were never scanned, written out operator by operator."""

import re


def typed_pdf(*contents, font="Courier", page="/MediaBox [0 0 792 612]", trailer=""):
    """Each of `contents` is a page's operators. /F1 is `font`, and /F2 is Times."""
    fonts = "".join(
        f"/F{number} << /Type /Font /Subtype /Type1 /BaseFont /{name} /Encoding /WinAnsiEncoding >>"
        for number, name in enumerate((font, "Times-Roman"), 1)
    )
    kids = " ".join(f"{3 + 2 * index} 0 R" for index in range(len(contents)))
    objects = ["<< /Type /Catalog /Pages 2 0 R >>", f"<< /Type /Pages /Kids [{kids}] /Count {len(contents)} >>"]
    for content in contents:
        resources = f"/Resources << /Font << {fonts} >> >>"
        objects.append(f"<< /Type /Page /Parent 2 0 R {page} {resources} /Contents {len(objects) + 2} 0 R >>")
        objects.append(f"<< /Length {len(content)} >>\nstream\n{content}\nendstream")
    body = "%PDF-1.4\n"
    table = f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    ending = f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R {trailer} >>\nstartxref\n{len(body)}\n%%EOF\n"
    return (body + table + ending).encode("cp1252")


def placed(text, pieces=".+", pitch=6.0, spacing=12.0):
    """Operators that put each match of `pieces` in its place, in ten-point type."""
    operators = []
    for row, line in enumerate(text.splitlines()):
        for piece in re.finditer(pieces, line):
            escaped = re.sub(r"[()\\]", r"\\\g<0>", piece[0])
            operators.append(
                f"BT /F1 10 Tf {36 + pitch * piece.start():.1f} {560 - spacing * row:.1f} Td ({escaped}) Tj ET"
            )
    return "\n".join(operators)
