/** The station's problems, and its doubts about positions. @type {Record<string, string>} */
export default {
  // Low passes
  "the last pass on channel {} did not fit its orbit": "a última passagem no canal {0} não condiz com sua órbita",
  "check the station's place, its clock and the orbits": "verifique o local da estação, seu relógio e as órbitas",
  "station's place or orbit is off": "local da estação ou órbita incorretos",
  "wrong satellite, time or station": "satélite, hora ou estação incorretos",
  "satellite and time not checked": "satélite e hora sem verificação",
  "a reference beacon disagrees": "uma baliza de referência discorda",
  "encoded positions disagree": "as posições codificadas discordam",
  // Radios
  "radio {} is being opened": "o rádio {0} está sendo aberto",
  "radio {} is down": "o rádio {0} está fora do ar",
  "radio {} does not deliver the rate that it states": "o rádio {0} não entrega a taxa que declara",
  "radio {} cannot be decoded": "o rádio {0} não pode ser decodificado",
  "radio {} has lost samples, as the computer is too busy to decode them":
    "o rádio {0} perdeu amostras, pois o computador está ocupado demais para decodificá-las",
  "radio {} has lost samples before they reached sarlut": "o rádio {0} perdeu amostras antes que chegassem ao sarlut",
  "radio {} takes its time from a system clock that is not synchronised":
    "o rádio {0} usa um relógio do sistema que não está sincronizado",
  "install chrony, or state its error as clock_error_s": "instale o chrony, ou informe o erro em clock_error_s",
  "about {:.3g} MS/s arrive, not {:g}; choose another of the rates that `sarlut devices` lists":
    "chegam cerca de {#0} MS/s, e não {#1}; escolha outra das taxas que `sarlut devices` lista",
  "it sends no samples": "não envia amostras",
  "its stream gives only errors": "seu fluxo só dá erros",
  "its driver does not answer": "seu driver não responde",
  "it cannot be opened: {}": "não pode ser aberto: {*0}",
  "no such device is plugged in": "nenhum aparelho assim está conectado",
  "its driver refuses to send samples": "seu driver se recusa a enviar amostras",
  "its stream does not start: {}": "seu fluxo não começa: {*0}",
  "it has no input {}": "não tem a entrada {0}",
  "it has no rate of {:g} MS/s or more; it lists {}": "não tem taxa de {#0} MS/s ou mais; lista {1}",
  "it runs at {:g} MS/s, not at the {:g} asked for; it lists {}":
    "opera a {#0} MS/s, e não aos {#1} pedidos; lista {2}",
  "asked for {:.9g} MHz, input {} gives {:.9g} MHz at {:.9g} S/s{}":
    "com {#0} MHz pedidos, a entrada {1} dá {#2} MHz a {#3} S/s{*4}",
  "its inputs share one oscillator, so give them one center":
    "suas entradas têm um só oscilador, portanto dê-lhes um só `center`",
  "some radios, such as the RSPduo, put no two inputs into one stream, so try a single channel":
    "alguns rádios, como o RSPduo, não põem duas entradas em um fluxo; tente um só canal",
  "'{}' names no driver, as in driver=rtlsdr": "“{0}” não indica um driver, como em driver=rtlsdr",
  "a remote radio is given as driver=remote,remote=HOST,remote:driver=NAME":
    "um rádio remoto é indicado como driver=remote,remote=HOST,remote:driver=NOME",
  "it is the same device as '{}', which is in use; give each radio its own serial=, as `sarlut devices` prints it ({})":
    "é o mesmo aparelho que “{0}”, que está em uso; dê a cada rádio seu próprio serial=, como `sarlut devices` mostra ({*1})",
  // Antennas and orbits
  "the rotator of {} does not work": "o rotor de {0} não funciona",
  "rotctld does not answer": "o rotctld não responde",
  "rotctld cannot {} (its error {:g}); check the controller's power and cable, and rotctld's model":
    "o rotctld não consegue {*0} (erro {1}); confira a alimentação e o cabo do controlador, e o modelo no rotctld",
  "read its position": "ler a posição",
  "turn it": "girá-lo",
  "rotctld tells '{}' for a position": "o rotctld informa “{0}” como posição",
  "channel {} has no satellite to follow": "o canal {0} não tem satélite para seguir",
  "the orbit of {} is missing or over {} days old": "a órbita de {0} falta ou tem mais de {1} dias",
  // Medium-orbit channels
  "channel {} is left out of positions, as {}": "o canal {0} fica fora das posições, pois {*1}",
  "it gives no frequencies": "não dá frequências",
  "its start time is unknown; give --start": "sua hora de início é desconhecida; informe --start",
  "its satellite is unknown; give --satellite": "seu satélite é desconhecido; informe --satellite",
  "the station's place is unknown; give --station": "o local da estação é desconhecido; informe --station",
  "the downlink frequency of {} is unknown; give --center or --satellites":
    "a frequência de descida de {0} é desconhecida; informe --center ou --satellites",
  "the orbit of {} cannot be used: {}": "a órbita de {0} não pode ser usada: {*1}",
  "none is given; use --orbits": "nenhuma foi informada; use --orbits",
  "it puts the satellite {:.0f} degrees below the horizon":
    "ela põe o satélite {0} graus abaixo do horizonte",
  "reference beacons keep contradicting the orbit of {}":
    "as balizas de referência contradizem repetidamente a órbita de {0}",
  "reference beacons show that {} is far from its orbit":
    "as balizas de referência mostram que {0} está longe de sua órbita",
  "its frequency wanders by {:.1f} Hz": "sua frequência oscila {#0} Hz",
  "its times are {:.0f} us from those of the other channels": "seus tempos diferem {0} µs dos outros canais",
  "its frequencies are {:.1f} Hz from what the orbit of {} and the other channels give":
    "suas frequências diferem {#0} Hz do que dão a órbita de {1} e os outros canais",
  "it heard none of {} transmissions that {} must have relayed":
    "não captou nenhuma das {0} transmissões que {1} deve ter retransmitido",
  // Doubts about a position
  "poor orbit": "órbita imprecisa",
  "only two bursts": "apenas duas transmissões",
  "only three bursts": "apenas três transmissões",
  "closest approach not observed": "maior aproximação não observada",
  "near the ground track": "perto da trajetória no solo",
  "far from the ground track": "longe da trajetória no solo",
  "unstable or moving transmitter": "transmissor instável ou em movimento",
  "uncertain orbit or time": "órbita ou hora incerta",
  "may be in flight": "pode estar em voo",
  "radio retuned": "rádio ressintonizado",
  "satellite below the station's horizon": "satélite abaixo do horizonte da estação",
  "wrong satellite, time or station": "satélite, hora ou estação errados",
  "station's place or orbit is off": "local da estação ou órbita com erro",
  // Alerts and recording
  "the station is stuck, and raises no alerts": "a estação está travada, e não gera alertas",
  "alerts for {} are held up": "os alertas para {0} estão retidos",
  "alerts cannot be stored": "os alertas não podem ser armazenados",
  "{} alerts could not be stored, and are lost": "{0} alertas não puderam ser armazenados, e se perderam",
  "the disk is full: only alerts are still written, into the space kept for them":
    "o disco está cheio: só os alertas ainda são gravados, no espaço reservado para eles",
  "recording is dropping samples": "a gravação está descartando amostras",
  "recording is stopped": "a gravação está parada",
  "the processor is overloaded": "o processador está sobrecarregado",
  "the disk is too slow": "o disco é lento demais",
  "the disk is nearly full": "o disco está quase cheio",
  // Links
  "{} has no host's key; {}": "{0} não tem chave de servidor; {*1}",
  "the server showed no key that {} has for it; {}":
    "o servidor não mostrou nenhuma chave que {0} tenha para ele; {*1}",
  "the server showed no key that {} has for it, and an RSA key does not serve with this system's libssh2; {}":
    "o servidor não mostrou nenhuma chave que {0} tenha para ele, e uma chave RSA não serve com a libssh2 deste sistema; {*1}",
  "add what `ssh-keyscan` prints for the server, once its operator has confirmed the key":
    "acrescente o que `ssh-keyscan` mostra para o servidor, depois que seu operador confirmar a chave",
  "the address must name the host as its certificate does, and `ca_file` the authority that signed it":
    "o endereço deve dar ao servidor o nome que está no certificado, e `ca_file` a autoridade que o assinou",
  "ftps:// means implicit TLS, by default on port 990; for AUTH TLS write ftp:// and require_tls = true":
    "ftps:// é TLS implícito, por padrão na porta 990; para AUTH TLS escreva ftp:// e require_tls = true",
  // The commonest words of the system and of libraries
  "No such file or directory": "Arquivo ou pasta inexistente",
  "Not a directory": "Não é uma pasta",
  "Permission denied": "Permissão negada",
  "No space left on device": "Não há espaço no dispositivo",
  "Read-only file system": "Sistema de arquivos somente para leitura",
  "Connection refused": "Conexão recusada",
  "Couldn't connect to server": "Não foi possível conectar ao servidor",
  "Failed to connect to {} port {} after {} ms: {}": "Falha ao conectar a {0}, porta {1}, após {2} ms: {*3}",
  "Could not resolve host: {}": "Servidor desconhecido: {0}",
  "No server available for connection": "Nenhum servidor disponível",
  Timeout: "Tempo esgotado",
};
