//! Settings that shape the land.

use super::{
    declare::{choice, section},
    kind::{Kind, SHARE, number, ratio, whole},
};

choice! {
    /// The noise that each octave is made of.
    Basis {
        /// Gradient noise on a square lattice.
        Perlin = "perlin",
        /// Gradient noise on a triangular lattice.
        Simplex = "simplex",
        /// Random heights joined by straight lines.
        ValueLinear = "value-linear",
        /// Random heights joined by half cosines.
        ValueCosine = "value-cosine",
        /// Random heights joined by quintic curves.
        ValueQuintic = "value-quintic",
        /// The distance to the nearest of scattered points.
        Worley = "worley",
    }
}

choice! {
    /// How octaves are folded and added.
    OctaveStyle {
        /// Added as they are.
        Plain = "plain",
        /// Folded into round hills with creases between.
        Billow = "billow",
        /// Folded into sharp crests, each octave weighted by those before it.
        Ridged = "ridged",
        /// Ridged low octaves under plain high ones.
        Mixed = "mixed",
    }
}

choice! {
    /// Where the octaves' amplitudes come from.
    Weighting {
        /// Each is `persistence` times the one before.
        Persistence = "persistence",
        /// The list in `amplitudes`.
        Amplitudes = "amplitudes",
    }
}

section! {
    /// The fractal noise (fBm) that all land starts from.
    NoiseSettings in noise {
        scale: f64 = 8000.0, "Scale", "m", ratio(10.0, 200_000.0), "The wavelength of the first octave: the size of the largest hills, and of the valleys between them.";
        octaves: u32 = 8, "Octaves", "layers", whole(1, 16), "How many layers of ever finer noise are added.";
        persistence: f64 = 0.5, "Persistence", "×", SHARE, "Each octave's amplitude as a share of the one before. Higher is rougher.";
        lacunarity: f64 = 2.0, "Lacunarity", "×", number(1.0, 4.0), "How many times finer each octave is than the one before.";
        basis: Basis = Basis::Perlin, "Basis", "", Basis::KIND, "The noise that each octave is made of.";
        style: OctaveStyle = OctaveStyle::Plain, "Octave style", "", OctaveStyle::KIND, "Plain, billowing, ridged, or ridged low octaves mixed with plain high ones.";
        ridged_octaves: u32 = 3, "Ridged octaves", "layers", whole(1, 16), "How many of the first octaves are ridged in the mixed style.";
        weighting: Weighting = Weighting::Persistence, "Weighting", "", Weighting::KIND, "Whether octaves follow persistence or the list of amplitudes.";
        amplitudes: Vec<f64> = vec![1.0, 0.5, 0.333, 0.25], "Amplitudes", "", Kind::Shares { fewest: 1, most: 16, rising: false }, "One amplitude an octave, normalised by their sum. Replaces octaves and persistence when weighting is amplitudes.";
        contrast: f64 = 1.0, "Contrast", "×", number(0.5, 5.0), "Spreads the noise away from its middle, toward the lowest and highest ground.";
    }
}

section! {
    /// Domain warping.
    WarpSettings in warp {
        strength: f64 = 0.0, "Strength", "× scale", SHARE, "How far a second noise pushes the land sideways. 0 is off.";
        scale: f64 = 1.0, "Wavelength", "× scale", ratio(0.1, 8.0), "The size of the swirls.";
        octaves: u32 = 3, "Octaves", "layers", whole(1, 6), "More octaves give finer swirls.";
    }
}

section! {
    /// A layer far larger than the hills, which lays out oceans, plains and mountain ranges.
    ContinentSettings in continents {
        strength: f64 = 0.0, "Strength", "", SHARE, "How much plains and ranges take over from even hills. 0 is off. The uplift model has oceans at any strength.";
        scale: f64 = 8.0, "Size", "× scale", ratio(2.0, 64.0), "The wavelength of the continents. On the uplift model they are four of these apart.";
        mountains: f64 = 0.5, "Mountains", "", SHARE, "How much of the land is mountain range rather than plain.";
    }
}

section! {
    /// How noise becomes height.
    ShapeSettings in shape {
        exponent: f64 = 2.0, "Exponent", "power", ratio(0.1, 8.0), "Above 1 flattens valleys and sharpens peaks; below 1 does the opposite. On the uplift model, 2 is neutral.";
        height: f64 = 2000.0, "Height", "m", ratio(1.0, 20_000.0), "From the lowest possible ground to the highest.";
        gain: f64 = 1.0, "Gain", "×", number(0.25, 3.0), "Multiplies the noise before the exponent. Peaks are eased under the top, never cut flat.";
        curve: Vec<[f64; 2]> = vec![[0.0, 0.0], [1.0, 1.0]], "Curve", "", Kind::Curve, "Maps each height to a new one, as in a photo editor. The diagonal changes nothing.";
    }
}

impl ShapeSettings {
    /// A ready curve with lowlands, a wide plateau and highlands:
    /// points on `0.7x + 16.2x² - 69.76x³ + 94.76x⁴ - 41.07x⁵`.
    pub fn plateau_curve() -> Vec<[f64; 2]> {
        let point = |step: u8| {
            let x = f64::from(step) / 20.0;
            let y = x * (0.7 + x * (16.2 + x * (-69.76 + x * (94.76 - 41.07 * x))));
            [x, (y.clamp(0.0, 1.0) * 1.0e4).round() / 1.0e4]
        };
        (0..=20).map(point).collect()
    }
}

choice! {
    /// Where terraces lie.
    TerraceMode {
        /// No terraces.
        None = "none",
        /// Evenly spaced steps.
        Even = "even",
        /// At the listed heights.
        Custom = "custom",
    }
}

section! {
    /// Steps in the land.
    TerraceSettings in terraces {
        mode: TerraceMode = TerraceMode::None, "Terraces", "", TerraceMode::KIND, "No terraces, even steps, or steps at custom heights.";
        steps: u32 = 12, "Steps", "steps", whole(2, 50), "How many even steps span the whole height.";
        heights: Vec<f64> = vec![0.15, 0.22, 0.3, 0.42, 0.6], "Heights", "× height", Kind::Shares { fewest: 1, most: 50, rising: true }, "The heights of the custom steps.";
        hardness: f64 = 0.6, "Hardness", "", SHARE, "From gentle shelves to flat tops with vertical walls at 1.";
    }
}

choice! {
    /// The outline that land is drawn toward.
    IslandShape {
        /// Endless land.
        None = "none",
        /// One island that fills a square.
        Square = "square",
        /// One round island.
        Round = "round",
        /// One peak that falls away quadratically.
        Mountain = "mountain",
        /// Islands without end.
        Archipelago = "archipelago",
    }
}

section! {
    /// Islands in open sea.
    IslandSettings in island {
        shape: IslandShape = IslandShape::None, "Island", "", IslandShape::KIND, "One island around x = 0, z = 0, or an endless archipelago.";
        radius: f64 = 8000.0, "Radius", "m", ratio(10.0, 1.0e6), "From an island's middle to the open sea.";
        mix: f64 = 0.5, "Mix", "", SHARE, "How much the island's shape takes over from the noise.";
    }
}

choice! {
    /// The directions in which the world repeats.
    WrapMode {
        /// It never repeats.
        None = "none",
        /// Like a cylinder.
        EastWest = "east-west",
        /// Like a tile.
        Both = "both",
    }
}

section! {
    /// Wrap-around.
    WrapSettings in wrap {
        mode: WrapMode = WrapMode::None, "Wrap", "", WrapMode::KIND, "The directions in which the world repeats without a seam.";
        period: f64 = 32768.0, "Period", "m", ratio(256.0, 4_194_304.0), "The distance after which it repeats.";
    }
}

section! {
    /// The sea.
    WaterSettings in water {
        level: f64 = 0.2, "Water level", "× height", SHARE, "The sea's surface, as a share of the height. The uplift model's coasts are made for 0.2.";
    }
}

choice! {
    /// How rivers and the land relate.
    ErosionKind {
        /// Noise is the height, and valleys are cut into it afterwards: the model of format version 1.
        Carved = "carved",
        /// Noise is how fast the rock rises, and the land is built upward from its rivers.
        Uplift = "uplift",
    }
}

section! {
    /// Erosion, rivers and lakes.
    ErosionSettings in erosion {
        model: ErosionKind = ErosionKind::Carved, "Model", "", ErosionKind::KIND, "Uplift builds continents upward from their rivers. Carved cuts valleys into noise, and is what a file without this key gets.";
        strength: f64 = 0.0, "Strength", "", SHARE, "How deeply running water cuts. 0 is off; rivers and lakes appear from 0.2.";
        talus: f64 = 40.0, "Scree angle", "°", number(20.0, 75.0), "The angle at which loose rock rests. Higher gives steeper slopes and more cliffs.";
        gullies: f64 = 0.5, "Gullies", "", SHARE, "From smooth, rounded slopes to ones that are cut by many small gullies.";
        rivers: f64 = 0.5, "Rivers", "", SHARE, "How far upstream rivers begin. 0 is none.";
        river_width: f64 = 1.0, "River width", "×", ratio(0.25, 4.0), "Widens or narrows every river.";
        lakes: f64 = 0.5, "Lakes", "", SHARE, "How common lakes are.";
    }
}

section! {
    /// Caves and overhangs.
    CaveSettings in caves {
        enabled: bool = false, "Caves", "", Kind::Switch, "Carves tunnels, chambers and overhangs into the ground.";
        scale: f64 = 160.0, "Scale", "m", ratio(40.0, 600.0), "The wavelength of the cave noise: the distance between bends.";
        octaves: u32 = 3, "Octaves", "layers", whole(1, 4), "More octaves give rougher walls.";
        threshold: f64 = 0.45, "Threshold", "", SHARE, "Noise above this is hollowed into chambers. Lower gives more; 1 gives none.";
        depth: f64 = 80.0, "Depth", "m", number(20.0, 200.0), "How far below the surface caves reach.";
        tunnel_width: f64 = 12.0, "Tunnel width", "m", number(4.0, 40.0), "The usual width of a tunnel.";
        entrances: f64 = 0.5, "Entrances", "", SHARE, "How many tunnels break out to the surface. 0 is none.";
    }
}
