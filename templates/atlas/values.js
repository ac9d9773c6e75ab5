// The grids behind the pictures. Each is a script in values/, loaded when it is first wanted.
function makeValues({ grid: [south, north, west, east], edition }, onLoad, onFailure) {
  const tables = new Map();

  async function inflate(text) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Uint8Array(await new Response(stream).arrayBuffer());
  }

  window.receiveValues = async (key, table) => {
    const bytes = await inflate(table.codes);
    const codes = new Uint16Array(bytes.length / 2);
    for (let i = 0, code = 0; i < codes.length; i++) {
      codes[i] = code = (code + bytes[i] + 256 * bytes[codes.length + i]) & 0xffff;
    }
    tables.set(key, { ...table, codes, doubt: await inflate(table.doubt) });
    onLoad();
  };

  function load(key) {
    tables.set(key, null);
    const script = document.createElement("script");
    script.src = `values/${key}.js?${edition}`;
    script.onerror = onFailure;
    document.head.append(script);
  }

  // Bilinear interpolation of `read(index)` in a table of (hour, latitude, longitude).
  function sample([, rows, columns], step, { lat, lon }, read) {
    const middle = (west + east) / 2;
    const within = (share, count) => Math.min(Math.max(share, 0), 1) * (count - 1);
    const row = within((lat - south) / (north - south), rows);
    const column = within(0.5 + wrap(lon - middle) / (east - west), columns);
    let sum = 0;
    for (const [i, up] of [[Math.floor(row), 1 - (row % 1)], [Math.ceil(row), row % 1]]) {
      for (const [j, along] of [[Math.floor(column), 1 - (column % 1)], [Math.ceil(column), column % 1]]) {
        sum += up * along * read((step * rows + i) * columns + j);
      }
    }
    return sum;
  }

  // Null until the table has loaded; the value is NaN where the map is blank.
  return (key, step, place) => {
    if (!tables.has(key)) load(key);
    const table = tables.get(key);
    return table && {
      value: table.zero + table.step * sample(table.shape, step, place, (i) => table.codes[i] || NaN),
      doubt: sample(table.doubtShape, step, place, (i) => table.doubt[i]) > 0.5,
    };
  };
}
