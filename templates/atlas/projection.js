// Between places and shares of the picture's width and height, as `View` does it in Python.
function makeProjection({ view, box, crop }) {
  const { pole, centre, span, latitudes, distances, widths } = view;
  const [left, right, bottom, top] = view.extent;
  const degree = Math.PI / 180;

  // The entry of `to` that matches `value` in the monotonic table `from`; NaN beyond its ends.
  function lookUp(value, from, to) {
    const i = from.findIndex((entry, k) => (entry - value) * (from[k + 1] - value) <= 0);
    return i < 0 ? NaN : to[i] + ((to[i + 1] - to[i]) * (value - from[i])) / (from[i + 1] - from[i]);
  }

  const eastOfCentre = (lon) => (Math.abs(lon - centre) <= 180 ? lon - centre : wrap(lon - centre));

  return {
    // Null for a point off the map.
    toPlace(across, down) {
      const x = left + ((crop[0] + across * crop[2] - box[0]) / box[2]) * (right - left);
      const y = top - ((crop[1] + down * crop[3] - box[1]) / box[3]) * (top - bottom);
      const lat = lookUp(pole ? Math.hypot(x, y) : y, distances, latitudes);
      const east = pole ? Math.atan2(x, -pole * y) / degree : x / lookUp(lat, latitudes, widths);
      return Number.isNaN(lat) || Math.abs(east) > span / 2 ? null : { lat, lon: wrap(centre + east) };
    },

    // Null for a place off the map.
    toPicture({ lat, lon }) {
      const distance = lookUp(lat, latitudes, distances);
      const east = eastOfCentre(lon);
      if (Number.isNaN(distance) || !(Math.abs(east) <= span / 2)) return null;
      const x = pole ? distance * Math.sin(east * degree) : east * lookUp(lat, latitudes, widths);
      const y = pole ? -pole * distance * Math.cos(east * degree) : distance;
      return {
        across: (box[0] + ((x - left) / (right - left)) * box[2] - crop[0]) / crop[2],
        down: (box[1] + ((top - y) / (top - bottom)) * box[3] - crop[1]) / crop[3],
      };
    },
  };
}

function wrap(lon) {
  return lon - 360 * Math.floor((lon + 180) / 360);
}
