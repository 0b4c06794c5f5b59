"""Damaged files give a problem or an InputError, never another exception. MINCOVER_FUZZ sets how many."""

import os
import random
import re

import pytest
from formats.samples import NEEDS, OPTIONS, saved

import mincover as mc

ROUNDS = int(os.environ.get("MINCOVER_FUZZ", 100))
SEEDS = {
    "line": (NEEDS, OPTIONS),
    "german": (
        "at;demand\n01.02.2026;1.000,5\n",
        'start;end;cost\n"13/01/2026 9 AM";2026-03-01T00:00;3,5 €\n',
    ),
    "week": ("at,priority\nMon 9:00,1\nSun 23:00,2\n", "start,end,priority\nSun 22:00,Mon 10:00,2\n"),
    "tree": ("node,parent,demand\nr,,\na,r,1\nb,a,2\n", "from,to\nb,r\na,b\n"),
    "sets": ("name,demand\na,1\nb,2\n", 'name,covers,supply\nu,"a|b",1\nv,b*0.5|a,2\n'),
    "boxes": ("x,y\n0,1\n2,3.5\n", "x_min,x_max,y_min,y_max\n0,2,1,4\n"),
    "pairs": ("option,need,distance,amount\nu,a,1,2\nu,b,2.5,0.5\nv,b,7,1\n",),
    "scp": ("3 4\n5 6 7 8\n2 1 2\n2 2 3\n2 3 4\n",),
    "rail": ("3 4\n5 1 1\n6 2 1 2\n7 2 2 3\n8 1 3\n",),
    "steiner": ("4 2\n1 2 3\n2 3 4\n",),
    "pace": ("c note\np hs 4 3\n1 2\n2 3\n3 4\n",),
    "lp": ("Minimize\n obj: 2 x + 3 y\nSubject To\n a: 2 x >= 3\n b: x + y >= 4\nGeneral\n x y\nEnd\n",),
    "mps": (
        "NAME a\nROWS\n N c\n G r\n L s\n"
        "COLUMNS\n x c 1 r 2\n x s -1\nRHS\n b r 3\nBOUNDS\n UI b x 4\nENDATA\n",
    ),
}
SCRAPS = [
    *(bytes([byte]) for byte in b"\"'\n\r\t ,;|*.:-+0019eT/$(\0\xff"),
    *(
        text.encode()
        for text in ("", "", "\u0663", "\u00b2", "\ufeff", "\u00a0", "inf", "nan", "1e99", "1e-70")
    ),
    *(
        b"9" * 19,
        b"4" * 19,
        b"0." + b"3" * 25,
        b"24:00",
        b"0000-00-00",
        b"9999-12-31",
        b"Z",
        b"name",
        b"1,234",
    ),
]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        parts = re.split(rng.choice([rb"([\s,;])", rb"(\n)", rb"(?s)(.)"]), data)
        at = rng.randrange(len(parts))
        if rng.random() < 0.1:
            del parts[at:]
        else:
            parts[at] = rng.choice([rng.choice(SCRAPS), rng.choice(parts), parts[at] + rng.choice(SCRAPS)])
        data = b"".join(parts)
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SEEDS)
def test_damage_is_read_or_refused(tmp_path, capfd, kind):
    rng, refused = random.Random(kind), 0
    for _ in range(ROUNDS):
        files = [text.encode() for text in SEEDS[kind]]
        which = rng.randrange(len(files))
        files[which] = damaged(files[which], rng)
        paths = [saved(tmp_path, f"file{number}", data) for number, data in enumerate(files)]
        try:
            if kind == "pairs":
                problem = mc.read(pairs=paths[0], within=3)
            else:
                problem = mc.read(*paths, root="b" if kind == "tree" and rng.random() < 0.5 else None)
        except mc.InputError as error:
            assert "\n" not in str(error)
            refused += 1
        else:
            assert problem.matrix().shape == (len(problem.demand), len(problem.cost))
            assert all((values >= 0).all() for values in (problem.cost, problem.demand, problem.supply))
    assert 0 < refused < ROUNDS
    assert capfd.readouterr() == ("", "")
