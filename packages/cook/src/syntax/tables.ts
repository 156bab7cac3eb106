// The constants of docs/tables.json. Sections are those of docs/format.md. In a book, a letter is a code length: a is 0.

/** The pan group of each band (4.2). */
export const PAN_GROUPS = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 11, 12, 12, 13, 13, 14, 14, 14, 15, 15, 15, 15, 16, 16, 16, 16, 16, 17, 17, 17,
  17, 17, 17, 18, 18, 18, 18, 18, 18, 18, 19, 19, 19, 19, 19, 19, 19, 19, 19,
];

/** The book of pan values for each width from 2 on. */
export const PAN_BOOKS = [
  'cbc',
  'gfcbdeg',
  'iihgfedbdefghii',
  'kkkkjjiihhggffdbdffgghhiijjkkkk',
  'qponmllllkkkkjjjjjiiiihhhhggffdbeffgghhhhiiiijjjjkkkkkllllmnooq',
];

/** The weights of pan values, likewise (7). */
export const PAN_WEIGHTS = [
  [0.953020632, 0.707106769, 0.30290544],
  [0.98127979, 0.936997592, 0.875934482, 0.707106769, 0.482430041, 0.349335819, 0.19258748],
  [
    0.991486728, 0.973249018, 0.953020632, 0.930133522, 0.903453231, 0.870746195, 0.826180458, 0.707106769, 0.563405573,
    0.491732746, 0.428686619, 0.367221475, 0.30290544, 0.229752898, 0.130207896,
  ],
  [
    0.99592638, 0.987517595, 0.978726447, 0.969505727, 0.9597978, 0.949531257, 0.938616216, 0.92693615, 0.914336205,
    0.900602877, 0.885426939, 0.86833185, 0.848510861, 0.824381769, 0.791833401, 0.707106769, 0.610737145, 0.566034198,
    0.529177964, 0.49598363, 0.464778543, 0.434642941, 0.404955864, 0.375219136, 0.344963223, 0.313672334, 0.280692428,
    0.245068684, 0.205169529, 0.157508865, 0.0901700109,
  ],
  [
    0.998005927, 0.993956745, 0.989822507, 0.985598564, 0.98127979, 0.976860702, 0.972335041, 0.96769613, 0.962936461,
    0.958047748, 0.953020632, 0.947844684, 0.942508161, 0.936997592, 0.931297719, 0.925390899, 0.919256628, 0.912870944,
    0.906205297, 0.899225593, 0.891890347, 0.88414824, 0.875934482, 0.867165685, 0.857730865, 0.847477376, 0.83618468,
    0.823513329, 0.808890224, 0.791194141, 0.76752007, 0.707106769, 0.641024888, 0.611565053, 0.587959707, 0.567296982,
    0.548448026, 0.530831516, 0.514098942, 0.498019755, 0.482430041, 0.467206478, 0.452251673, 0.437485188, 0.422837973,
    0.408248276, 0.393658757, 0.379014075, 0.364258885, 0.349335819, 0.334183186, 0.31873256, 0.30290544, 0.286608696,
    0.269728303, 0.252119422, 0.233590633, 0.21387665, 0.19258748, 0.169101939, 0.142307326, 0.109772265, 0.0631198287,
  ],
];

/** The books of scale differences (4.3). */
export const SCALE_BOOKS = [
  'egffeeeeeedddefhijllmmmm',
  'kigffeddddddefhjlmnpppqq',
  'mkigfeeeeeedddeeffhjlnoo',
  'nkjjhhffedddddeeefhjlnnn',
  'mnkiggffeedddddeffghjloo',
  'mljiihfeedddddeeffhiknoo',
  'pqpmkigfedddcdeffhjlnqqq',
  'oolkjhhffeddcddefhjjmopp',
  'jjjihgfeddddddefghiklmnn',
  'omkiggfeddddddefgiijlooo',
  'nkjiggfeeeddcdefgijjlmoo',
  'qnmljgffeeedcddefhikoqqq',
  'noookihhfeddcddeffhjlooo',
];

/** The bits that a band of each class is assumed to take (5). */
export const BIT_COSTS = [52, 47, 43, 37, 29, 22, 16, 0];

/** The levels in a tuple of each class (6.1). */
export const TUPLE_SIZES = [2, 2, 2, 4, 4, 5, 5];

/** The book of tuples for each class. */
export const TUPLE_BOOKS = [
  'begghhiiijjkllefghhiijjjjkllfghiijjjjkkklmghijjjjkkkklmnhhijjjkkkkllmniijjjkkkkllmnoiijjkklllmmnnpiijjkklllmmnopjjjkkkllmnmopqjjkkkklmmooqqajjkkllmnnoopaakkkllmmnppqaaalllmnnnpqqaaaallmnnopqqaaaaa',
  'befghiijkkefghhiijjlffghiijjklgghiijjklmhhiijjkllniiijjkklmoiiijkllmnpjjjklmmooajjjklmoqaakklmnoqaaa',
  'befhijkdefhijkffghikkhghijkmiiijkmoijjklpqjklmnqa',
  'cegikffgikhiikmjjkmpklnqqfgiklfgikmhhiknjjkmpmlnqqhjkmphikmnjjlnqllmoqmmoqajlmqqjknpqklmqqnnqqqqqpqalnqqplnpqqnnqqaoqqqaqqaaaegiknggiknjikmqkklpqnmoqqfgilnggikniijlokkmmqnmnpqhijmqhikmojjknqlkmpqnnqqajlnqqjkmpqklnqqnmqqqqqqqalnqqqlnqqqmnpqaqqqqaqqaaagilnqiikmqlklnqmnnpqqqoqagiknqiikmqkklnqnmnqqoooqaijlnqijlqokkmpqmmnqqpqqqakmpqqkmmoqmmnqqopqqaqqqaamppqannqqaoqqqaqqqaaaaaaaiknpqklnqqnnoqqqqqqqqqqqaiklpqjkmqqmmpqqqoqqqqqqqajloqqklnqqonoqqqppqaqqqaalnqqqlnpqqnqqqaqqqqaqqaaapqqqaoqqqaqqqaaqqaaaaaaaajnqqqlnqqqopqqapqqqaqqaaajnppqmnoqqqpqqaqqqqaqqaaalnpqamoqqaqqqqaqqqaaaaaaaqqqqaqqqqaqqqaaqqaaaaaaaaqqaaaqqaaaaaaaaaaaaaaaaaa',
  'cehkefhkhikollppefjmffimihkpllpphjmpiimpkknpoopalnpplnppoppappaaefjnfgjnjjlponppegjmfgjnjilpnmpphjmphilpkkopoppakmpplnpppppappaagjnoijmpmmpppppahjnpijmplmpppppajlppjlppoopappaaoppaoppappaaaaaajmppmnpppppappaakmppmopppppappaaoppapppappaaaaaappaappaaaaaaaaaa',
  'ceiefjjkoeglfgmklpjlpknpopaegmghmmmpfhnghnmnpkmplnpppainplmpppaknpmppppappappaaaaeflfhmlmpghnhiomoplnpmnpppafgnhipmopgiohipoppmmpmnpppajnpmnpppalnpnnpppaopappaaaaikplmpppakmpmnpppaopappaaaaimpmnpppalnpnppppappappaaaaopappaaaappappaaaaaaaaaaaaa',
  'beegeggieggigjikeghigjilgjikikjl',
];

/** The magnitude of each level of each class (6.2). That of level 0 is the noise. */
export const MAGNITUDES = [
  [0, 0.392, 0.761, 1.12, 1.477, 1.832, 2.183, 2.541, 2.893, 3.245, 3.598, 3.942, 4.288, 4.724],
  [0, 0.544, 1.06, 1.563, 2.068, 2.571, 3.072, 3.562, 4.07, 4.62],
  [0, 0.746, 1.464, 2.18, 2.882, 3.584, 4.316],
  [0, 1.006, 2, 2.993, 3.985],
  [0, 1.321, 2.703, 3.983],
  [0.176777, 1.657, 3.491],
  [0.25, 1.964],
  [0.707107],
];

/** The 55 numbers before the first draw (6.3). */
export const NOISE_SEEDS = [
  4117489507, 3416434684, 2538713799, 1528817306, 2248869295, 723931338, 2460581808, 1930815723, 2338490275, 769382579,
  487165090, 1785050232, 3383897524, 2520251343, 3561126196, 3012616885, 2460503346, 554741894, 631838767, 596809201,
  3338159863, 1549482577, 3869751860, 3596186405, 2771903455, 3414222132, 3941397212, 2612751313, 782810385, 2349256288,
  1750707997, 4049204814, 3256073478, 710768517, 3860978772, 3100351118, 3869544952, 2245517093, 2440927982, 2975253779,
  1540958685, 4138326705, 3287047978, 1377116941, 3803609047, 1881028327, 1409671879, 3721083618, 2511890154, 514931866,
  879118018, 2342815014, 3005606335, 703626569, 3381055288,
];
