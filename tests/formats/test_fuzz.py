"""Damaged files give a problem or an InputError, never another exception. MINCOVER_FUZZ sets how many."""

import os
import random
import re

import pytest
from formats.samples import NEEDS, OPTIONS, saved

import mincover as mc

ROUNDS = int(os.environ.get("MINCOVER_FUZZ", 60))
SEEDS = {
    "line": (NEEDS, OPTIONS),
    "german": (
        "at;demand\n01.02.2026;1.000,5\n",
        'start;end;cost\n"13/01/2026 9 AM";2026-03-01T00:00;3,5 €\n',
    ),
    "week": ("at,priority\nMon 9:00,1\nSun 23:00,2\n", "start,end,priority\nSun 22:00,Mon 10:00,2\n"),
    "days": (
        "Day,Time,Staff,ward\nMon,09:00-10:00,2,A\nTue,23:00-01:00,1,B\nTotal,,3,\n",
        "Shift,Day,Start,End,break_start,break_end,Hourly rate,ward\n"
        "a,Mon-Tue,0800,1200,1000,1030,$9,A|B\nb,Tue,2200,0600,,,10,B\n",
    ),
    "rules": (
        "Time,2026-03-02,2026-03-03\n08:00,1,2\n09:00,2,\n10:00,1,1\n11:00,1,1\n",
        "name,length,earliest,latest,every,break1,break1_latest,days,limit\n"
        "a,3:00,8:00,9:00,1 h,60 min,1:00,2,3\nb,2 h,,,,,,,\n",
    ),
    "sites": (
        "name,lat,lon,shortfall_cost\na,50,8,2\nb,51,8,\n",
        "lat,lon,radius,at_least\n50,8,9km,1\n51,8,5mi,\n",
    ),
    "ticks": ("name\na\nb\n", "name,cost,a,b\nu,1,x,\nv,2,0.5,1\n"),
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
                flags = {"tree": {"root": "b"}, "days": {"match": "ward"}, "week": {"ends": "inclusive"}}
                problem = mc.read(*paths, **(flags.get(kind, {}) if rng.random() < 0.5 else {}))
        except mc.InputError as error:
            assert "\n" not in str(error)
            refused += 1
        else:
            assert problem.matrix().shape == (len(problem.demand), len(problem.cost))
            assert all((values >= 0).all() for values in (problem.cost, problem.demand, problem.supply))
    assert 0 < refused < ROUNDS
    assert capfd.readouterr() == ("", "")
