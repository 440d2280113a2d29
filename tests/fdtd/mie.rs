//! Scattering by a cylinder against Mie's series (Bohren and Huffman, section 8.4).

use std::f64::consts::{PI, TAU};

use simlang::Complex64;
use simlang::constants::{C0, ETA0};
use simlang::fdtd::*;
use simlang::media::{Material, Pole};

/// J_n(z) by Bessel's integral, for which the midpoint rule converges geometrically.
fn bessel(order: i32, z: Complex64) -> Complex64 {
    let angles = (0..64).map(|node| PI * (f64::from(node) + 0.5) / 64.0);
    angles.map(|angle| (f64::from(order) * angle - z * angle.sin()).cos()).sum::<Complex64>() / 64.0
}

/// The scattering width of a cylinder of unit radius at wavenumber `k`.
fn exact_width(eps: Complex64, k: f64, polarization: Polarization) -> f64 {
    let index = eps.sqrt();
    let weight = if polarization == Polarization::Tm { index } else { index.inv() };
    let with_slope = |f: &dyn Fn(i32) -> Complex64, n: i32| (f(n), 0.5 * (f(n - 1) - f(n + 1)));
    let coefficient = |n: i32| {
        let (inner, inner_slope) = with_slope(&|n| bessel(n, index * k), n);
        let mismatch =
            |(value, slope): (Complex64, Complex64)| weight * inner_slope * value - inner * slope;
        let hankel = |n| Complex64::new(libm::jn(n, k), -libm::yn(n, k));
        mismatch(with_slope(&|n| libm::jn(n, k).into(), n)) / mismatch(with_slope(&hankel, n))
    };
    4.0 / k * (-10..=10).map(|n| coefficient(n).norm_sqr()).sum::<f64>()
}

/// The largest error over some wavenumbers, as a fraction of the largest width.
fn error(
    material: &Material,
    polarization: Polarization,
    cells_a_radius: f64,
    levels: u32,
    wavenumbers: [f64; 2],
) -> f64 {
    let wavenumbers: Vec<_> = (0..=8)
        .map(|step| wavenumbers[0] + (wavenumbers[1] - wavenumbers[0]) * f64::from(step) / 8.0)
        .collect();
    let frequencies: Vec<_> = wavenumbers.iter().map(|k| k * C0 / TAU).collect();
    let rod = Outline::Circle { center: [0.013, -0.021], radius: 1.0 };
    let pulse = Waveform::Gaussian {
        frequency: frequencies[4],
        bandwidth: 1.2 * (frequencies[8] - frequencies[0]),
    };
    let problem = Problem::new_2d([-3.0, 3.0], [-3.0, 3.0], 1.0 / cells_a_radius)
        .with_polarization(polarization)
        .with_run_length(RunLength::UntilDecayed(1e-7))
        .with_shape(rod.clone(), material.clone())
        .with_source(Source::plane_wave(0.4, [[-2.2, 2.2]; 2], pulse))
        .with_monitor(Monitor::flux([[-2.6, 2.6]; 2], &frequencies))
        .with_patches_around(&[(rod, levels)])
        .unwrap();
    let solution = problem.run().unwrap();
    assert!(solution.warnings.is_empty(), "{:?}", solution.warnings);
    let Recording::Power(powers) = &solution.recordings[0] else { panic!() };
    let exact: Vec<_> = wavenumbers
        .iter()
        .zip(&frequencies)
        .map(|(&k, &f)| exact_width(material.eps(f), k, polarization))
        .collect();
    let errors = powers.iter().zip(&exact).map(|(power, exact)| (2.0 * ETA0 * power - exact).abs());
    errors.fold(0.0, f64::max) / exact.iter().copied().fold(0.0, f64::max)
}

#[test]
fn a_dielectric_rod_scatters_as_mie_says_in_both_polarizations() {
    let mut glass = Material::new(4.0);
    glass.sigma = 1e-4;
    for polarization in [Polarization::Tm, Polarization::Te] {
        let [coarse, fine] =
            [10.0, 20.0].map(|cells| error(&glass, polarization, cells, 0, [0.6, 1.6]));
        let refined = error(&glass, polarization, 10.0, 2, [0.6, 1.6]);
        assert!(
            fine < 4e-3 && coarse > 2.5 * fine && refined < 4e-3,
            "{polarization:?}: {coarse} {fine} {refined}"
        );
    }
}

/// A metal is staircased across its surface, so its plasmon converges at first order only.
#[test]
fn a_metal_rod_has_its_plasmon() {
    let mut metal = Material::new(1.0);
    metal.poles.push(Pole::Drude { plasma_frequency: 1.0 * C0 / TAU, damping: 0.08 * C0 / TAU });
    let [coarse, fine] =
        [0, 2].map(|levels| error(&metal, Polarization::Te, 10.0, levels, [0.4, 0.8]));
    assert!(fine < 0.05 && coarse > 2.0 * fine, "{coarse} {fine}");
}
