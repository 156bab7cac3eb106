/** The four codecs, as the command line names them. */
export const CODECS = [
  { title: 'Snow', codec: 'snow', extension: 'avi' },
  { title: 'RV60', codec: 'rv60', extension: 'rmhd' },
  { title: 'BTIC1H', codec: 'btic1h', extension: 'avi' },
  { title: 'AV1', codec: 'av1', extension: 'ivf' },
];

export const DECODABLE = CODECS.filter(({ codec }) => codec !== 'av1');
