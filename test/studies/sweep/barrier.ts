/** Of the packet in examples/square-barrier.toml: a plane wave's transmission, averaged over the packet's wavenumbers. */
export function exactTransmission(energy) {
  const [sigma, width, k0] = [6, 2, Math.sqrt(2 * energy)];
  let [sum, total] = [0, 0];
  for (let shift = -3.995; shift < 4; shift += 0.01) {
    const k = k0 + shift / sigma;
    const q = Math.sqrt(Math.abs(k * k - 2));
    const swing = (k * k < 2 ? Math.sinh : Math.sin)(q * width) / (k * q);
    const weight = Math.exp(-2 * shift ** 2);
    sum += weight / (1 + swing ** 2);
    total += weight;
  }
  return sum / total;
}
