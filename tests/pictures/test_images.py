"""Pictures and priority maps as people save them."""

import numpy as np
import pytest
from PIL import Image

from nengo_gaze import InputError
from nengo_gaze.pictures import images, priority_map
from nengo_gaze.pictures.images import read_photo

UPRIGHT = np.full((60, 90), 40, dtype=np.uint8)
UPRIGHT[10:20, 65:75] = 220

KINDS = {
    "colour": lambda grey: grey.convert("RGB"),
    "grey": lambda grey: grey,
    "alpha": lambda grey: grey.convert("RGBA"),
    "grey with alpha": lambda grey: grey.convert("LA"),
    "palette": lambda grey: grey.convert("P"),
    "ink": lambda grey: grey.convert("CMYK"),
    "16 bits": lambda grey: Image.fromarray(np.asarray(grey).astype(np.uint16) * 257),
}
SAVED = {
    "jpg": ("colour", "grey", "ink"),
    "png": ("colour", "grey", "alpha", "grey with alpha", "palette", "16 bits"),
    "tif": ("colour", "grey", "alpha", "ink", "16 bits"),
    "webp": ("colour", "alpha"),
}


@pytest.mark.parametrize("is_turned", [False, True], ids=["upright", "turned"])
@pytest.mark.parametrize(("ending", "kind"), [(e, k) for e in SAVED for k in SAVED[e]])
def test_each_kind_of_file_gives_the_same_upright_picture(tmp_path, ending, kind, is_turned):
    exif, path = Image.Exif(), tmp_path / f"photo.{ending}"
    exif[0x0112] = 6 if is_turned else 1
    KINDS[kind](Image.fromarray(np.rot90(UPRIGHT, is_turned))).save(path, exif=exif)
    photo = read_photo(path)
    assert photo.size == photo.image.size == (90, 60)
    assert np.abs(np.asarray(photo.image, dtype=float) - UPRIGHT[..., None]).mean() < 2


def test_what_is_transparent_is_the_screen(tmp_path):
    Image.new("RGBA", (9, 9), (255, 0, 0, 0)).save(tmp_path / "clear.png")
    assert read_photo(tmp_path / "clear.png").image.getcolors() == [(81, (128, 128, 128))]


@pytest.mark.parametrize("ending", SAVED)
def test_a_file_that_is_cut_short_is_named(tmp_path, ending):
    path = tmp_path / f"short.{ending}"
    Image.effect_noise((90, 60), 50).save(path)
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(
        InputError, match=rf"short\.{ending} is (damaged or cut short|not a picture)"
    ):
        read_photo(path)


def test_a_picture_that_is_too_large_is_refused_before_it_is_decoded(tmp_path, monkeypatch):
    Image.fromarray(UPRIGHT).save(tmp_path / "big.png")
    monkeypatch.setattr(images, "MOST_PIXELS", 5000)
    with pytest.raises(InputError, match=r"big\.png has over 5,000 pixels"):
        read_photo(tmp_path / "big.png")


@pytest.mark.parametrize(
    ("values", "problem"),
    [
        (-1.0 * UPRIGHT, "save their exponential"),
        (0 * UPRIGHT, "some above 0"),
        (np.nan * UPRIGHT, "finite numbers"),
        (np.dstack([UPRIGHT] * 3), "rows and columns"),
        (UPRIGHT.T, "the picture's proportions"),
    ],
)
def test_a_map_that_cannot_be_one_is_refused(tmp_path, values, problem):
    Image.fromarray(UPRIGHT).save(tmp_path / "photo.png")
    np.save(tmp_path / "map.npy", values)
    with pytest.raises(InputError, match=rf"map\.npy.*{problem}"):
        priority_map(tmp_path / "photo.png", own=tmp_path / "map.npy")


def test_the_classical_map_peaks_on_the_odd_thing_and_follows_its_file(tmp_path):
    for pixels, place in ((UPRIGHT, (15 / 60, 70 / 90)), (UPRIGHT[::-1, ::-1], (45 / 60, 20 / 90))):
        Image.fromarray(pixels).save(tmp_path / "photo.png")
        values = priority_map(tmp_path / "photo.png")
        peak = np.divide(np.unravel_index(values.argmax(), values.shape), values.shape)
        assert peak == pytest.approx(place, abs=0.08)


@pytest.mark.parametrize("size", [(1, 1), (3000, 2), (40, 40)])
def test_a_blank_picture_of_any_shape_has_a_map(tmp_path, size):
    Image.new("L", size, "white").save(tmp_path / "blank.png")
    values = priority_map(tmp_path / "blank.png")
    assert values.min() > 0
    assert values.max() == 1
