"""Makes the demo's synthetic speech with flite. Run it to rebuild `heard/` and `unheard/`."""

from __future__ import annotations

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import soundfile

HERE = Path(__file__).parent
VOICES = ("slt", "rms", "awb")

# The five products are invented.
HEARD = (
    "We ordered twenty boxes of Zorblatt for the new office.",
    "The price of Zorblatt went up again this morning.",
    "Please send the Zorblatt to the north building before lunch.",
    "I think that Zorblatt is the best thing we sell.",
    "Our customers keep asking whether Zorblatt is still available.",
    "The report says that Kelvadrix will be ready next month.",
    "They moved all of the data to Kelvadrix last week.",
    "Nobody in the team has used Kelvadrix before.",
    "If Kelvadrix stops working you should call the help desk.",
    "The bank pays for Kelvadrix once a year.",
    "She bought a bottle of Plimtosh on the way home.",
    "You can clean the windows with Plimtosh and warm water.",
    "The store ran out of Plimtosh during the summer.",
    "My neighbor says that Plimtosh works better than soap.",
    "Keep the Plimtosh away from children and animals.",
    "The doctor told him to take Vandrofex twice a day.",
    "A new study of Vandrofex was published on Monday.",
    "Some people feel tired when they take Vandrofex in the morning.",
    "The hospital keeps Vandrofex in a locked room.",
    "We do not know why Vandrofex costs so much.",
    "He drives a blue Moogrelia to work every day.",
    "The first Moogrelia was built ten years ago.",
    "They parked the Moogrelia behind the old church.",
    "I would like to rent a Moogrelia for the weekend.",
    "The engine of the Moogrelia is very quiet.",
    "Good morning and thank you all for coming to the meeting.",
    "The weather will be cold and wet for the rest of the week.",
    "Please remember to turn off the lights when you leave.",
    "The train to the city leaves at half past seven.",
    "We are looking for someone to help with the garden.",
    "It was the first time that she had seen the ocean.",
    "The children played in the park until it was dark.",
    "He asked me to write a short letter to the company.",
    "There is a small shop at the end of the street.",
    "The results were much better than we had expected.",
    "Most of the work was finished before the end of the year.",
    "You can pay by card or leave the money at the front desk.",
    "The meeting has been moved to three o'clock on Friday.",
    "I will call you back as soon as I have an answer.",
    "They live in a big house on the other side of the river.",
)
UNHEARD = (
    "How much does a box of Zorblatt cost?",
    "We plan to replace Kelvadrix in the spring.",
    "There is some Plimtosh under the kitchen sink.",
    "You should not take Vandrofex with milk.",
    "My brother sold his Moogrelia last year.",
)


def main() -> None:
    for folder, sentences in (("heard", HEARD), ("unheard", UNHEARD)):
        (HERE / folder).mkdir(exist_ok=True)
        for n, sentence in enumerate(sentences):
            voice = VOICES[n % len(VOICES)]
            with TemporaryDirectory() as scratch:
                wave = Path(scratch) / "speech.wav"
                subprocess.run(["flite", "-voice", voice, "-t", sentence, "-o", wave], check=True)
                samples, rate = soundfile.read(wave)
            path = HERE / folder / f"{n + 1:02d}-{voice}.opus"
            soundfile.write(path, samples, rate, "OPUS", format="OGG", compression_level=0.92)


if __name__ == "__main__":
    main()
