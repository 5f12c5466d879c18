"""The terms that reports use. docs/glossary.md is generated from this."""

from fishdsl.phrases import phrase

GLOSSARY = {
    phrase("Biomass"): phrase("The weight of all fish in the stock at the start of a year."),
    "SSB": phrase(
        "Spawning stock biomass: the weight of the mature fish when they spawn, or their eggs."
    ),
    "SSB0": phrase("The SSB that the stock would settle at with no fishing."),
    phrase("Recruits"): phrase("The young fish that join the stock each year, at its first age."),
    phrase("Plus group"): phrase("A last age that also holds all older fish."),
    phrase("Selectivity"): phrase("How strongly the gear catches each age, relative to F."),
    phrase("Catch"): phrase("All fish that fishing kills: the landings and the dead discards."),
    phrase("Landings"): phrase(
        "The fish that are caught and kept. Retention is their share of those caught."
    ),
    phrase("Discards"): phrase(
        "Fish that are caught and released. Only those that die count in the catch."
    ),
    phrase("Fleet"): phrase("A part of the fishery with its own gear and its own F."),
    "F": phrase(
        "Fishing mortality, a yearly rate. An F of 0.2 alone takes 18% of the fish in a year."
    ),
    "M": phrase("Natural mortality: the yearly rate of all deaths that fishing does not cause."),
    "Z": phrase("Total mortality, F + M. The share that survives a year is exp(−Z)."),
    phrase("Yield per recruit"): phrase(
        "The catch that one recruit gives over its life, on average."
    ),
    "F35%": phrase(
        "The F that leaves a recruit 35% of its unfished spawning. Likewise F40% and others."
    ),
    "F0.1": phrase(
        "The F at which more fishing adds only a tenth as much yield per recruit as at F = 0."
    ),
    "Fmax": phrase(
        "The F at the first peak of yield per recruit. It takes no account of spawning."
    ),
    "MSY": phrase(
        "Maximum sustainable yield: the highest steady catch. Fmsy and SSBmsy go with it."
    ),
    "Fcrash": phrase("The F above which the stock dies out."),
    "Fequilibrium": phrase("The F that holds the stock steady, starting from today's numbers."),
    "Blim": phrase("The SSB that managers have adopted as a limit to stay above."),
    phrase("Recruitment model"): phrase(
        "A hypothesis about how spawners turn into recruits: an entry of `dynamics`."
    ),
    phrase("Lambda"): phrase(
        "Next year's stock over this year's, once the ages have settled. Below 1 it shrinks."
    ),
    phrase("Steepness"): phrase(
        "The share of unfished recruitment that is left at 20% of unfished SSB."
    ),
    phrase("Policy"): phrase("A way of setting each year's F or catch."),
    phrase("Interim year"): phrase("A year before the advice, whose catch is already settled."),
    "TAC": phrase("Total allowable catch: the limit that is set for a year."),
    "Fp.05": phrase("The F at which SSB is below Blim in 5% of years, in the long term."),
    phrase("Catch variability"): phrase(
        "The sum of the yearly changes in catch, over the sum of the catches."
    ),
    phrase("Risk"): phrase(
        "The chance of SSB below Blim: in the average year, in the worst year, or ever."
    ),
    "P*": phrase("The accepted chance that a catch needs more fishing than a limit F."),
    phrase("Replicate"): phrase(
        "One possible future, drawn at random. The median is the middle one."
    ),
    phrase("Simulation noise"): phrase(
        "How far a chance could move with other draws; exports call it Monte Carlo "
        "SE. More replicates shrink it."
    ),
    phrase("Kobe plot"): phrase("F against SSB, each relative to its level at MSY."),
}
