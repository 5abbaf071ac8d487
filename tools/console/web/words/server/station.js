/** The station's problems, and its doubts about positions. @type {Record<string, string>} */
export default {
  // Low passes
  "the last pass on channel {} did not fit its orbit":
    "a última passagem no canal {0} não condiz com sua órbita",
  "check the station's place, its clock and the orbits":
    "verifique o local da estação, seu relógio e as órbitas",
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
  "radio {} has lost samples before they reached sarlut":
    "o rádio {0} perdeu amostras antes que chegassem ao sarlut",
  "radio {} takes its time from a system clock that is not synchronised":
    "o rádio {0} usa um relógio do sistema que não está sincronizado",
  "install chrony, or state its error as clock_error_s":
    "instale o chrony, ou informe o erro em clock_error_s",
  "about {:.3g} MS/s arrive, not {:g}; choose another of the rates that `sarlut devices` lists":
    "chegam cerca de {#0} MS/s, e não {#1}; escolha outra das taxas que `sarlut devices` lista",
  "radio {} is not set as its configuration says": "o rádio {0} não está ajustado como diz a configuração",
  "radio {} has a clock that is not locked": "o relógio do rádio {0} não está sincronizado",
  "radio {} takes its time from a system clock that has jumped":
    "o rádio {0} usa um relógio do sistema que deu um salto",
  "radio {} has a decoder that hangs": "o decodificador do rádio {0} travou",
  "radio {} has a driver that hangs": "o driver do rádio {0} travou",
  "the station must be restarted": "é preciso reiniciar a estação",
  "for 20 minutes its positions allow for an error of {:.2f} s":
    "por 20 minutos, suas posições admitem um erro de {#0} s",
  "it does not follow its frequency reference '{}'; check that and its cable":
    "não segue sua referência de frequência “{0}”; verifique-a, e o seu cabo",
  "its GPS receiver has no fix; check its antenna": "seu receptor GPS está sem posição; verifique a antena",
  "its GPS fix or its frequency reference came or went, so it is opened again":
    "o sinal de GPS ou a referência de frequência veio ou se foi, e por isso ele é reaberto",
  "its driver lists no {} '{}'; it lists: {}": "seu driver não lista “{1}”; ele lista: {2}",
  "its {} takes {}, not '{}', and was left as it was":
    "o ajuste “{0}” aceita {*1}, e não “{2}”, e ficou como estava",
  "its driver has no bias tee; power the amplifier in another way":
    "seu driver não tem bias tee; alimente o amplificador de outra forma",
  "the gain element {} goes from {:g} to {:g}, not to {:g}":
    "o elemento de ganho {0} vai de {#1} a {#2}, e não até {#3}",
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
  "its setting {} takes {}, not '{}', and was left as it was":
    "sua opção {0} aceita {*1}, e não “{2}”, e ficou como estava",
  "its stream setting {} takes {}, not '{}', and was left as it was":
    "sua opção de fluxo {0} aceita {*1}, e não “{2}”, e ficou como estava",
  "stream setting": "a opção de fluxo",
  setting: "a opção",
  "a whole number": "um número inteiro",
  "a number": "um número",
  "a whole number from {:g} to {:g}": "um número inteiro de {#0} a {#1}",
  "a number from {:g} to {:g}": "um número de {#0} a {#1}",
  "a lock of its clock was won or lost, so it is set up anew":
    "seu relógio ganhou ou perdeu o sincronismo, por isso é ajustado de novo",
  "its stamps do not keep step with its samples and the system clock":
    "suas marcas de tempo não acompanham as amostras nem o relógio do sistema",
  // Channels that hear little
  "reference beacon {} is overdue": "a baliza de referência {0} está atrasada",
  "it was in reach for {:.0f} minutes and not heard; check the beacon, the antennas and the tuning":
    "esteve ao alcance por {0} minutos sem ser captada; confira a baliza, as antenas e a sintonia",
  "it is tuned to {:.3f} MHz, which leaves out the signal's {:.3f} MHz; correct the centre frequency, or give --band-center if a converter moves the band":
    "está sintonizado em {#0} MHz, o que deixa de fora os {#1} MHz do sinal; corrija a frequência central, ou informe --band-center se um conversor desloca a faixa",
  // Antennas and orbits
  "it is stuck at an {} of {:.0f} degrees, and should be at {:.0f}; check its motor, cables and end stops":
    "está preso com {*0} de {1} graus, e deveria estar em {2}; confira o motor, os cabos e os fins de curso",
  azimuth: "azimute",
  elevation: "elevação",
  "no orbit of {} reaches {}": "nenhuma órbita de {0} alcança {1}",
  "no orbits have come from {}": "nenhuma órbita veio de {0}",
  "the orbits from {} were not renewed, and the earlier ones are used":
    "as órbitas de {0} não foram renovadas, e as anteriores estão em uso",
  "the server has not answered yet": "o servidor ainda não respondeu",
  "the server answers with the status {}": "o servidor responde com o status {0}",
  "the answer is larger than {} MiB": "a resposta tem mais de {0} MiB",
  "the answer holds no orbits ({})": "a resposta não contém órbitas ({*0})",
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
  "reference beacons keep contradicting the orbit of {}, or the station's place":
    "as balizas de referência contradizem repetidamente a órbita de {0}, ou o local da estação",
  "reference beacons show that {} is far from its orbit, or the station from its place":
    "as balizas de referência mostram que {0} está longe de sua órbita, ou a estação de seu local",
  "its frequency wanders by {:.1f} Hz": "sua frequência oscila {#0} Hz",
  "its times are {:.0f} us from those of the other channels": "seus tempos diferem {0} µs dos outros canais",
  "its frequencies are {:.1f} Hz from what the orbit of {}, the station's place and the other channels give":
    "suas frequências diferem {#0} Hz do que dão a órbita de {1}, o local da estação e os outros canais",
  "it heard none of {} transmissions that {} must have relayed":
    "não captou nenhuma das {0} transmissões que {1} deve ter retransmitido",
  "its clock cannot be believed": "seu relógio não merece confiança",
  "its clock is more than two seconds from those of the other stations":
    "seu relógio difere mais de dois segundos dos das outras estações",
  // The network
  "the network": "a rede",
  "bursts for the network are held up": "as transmissões para a rede estão retidas",
  "the other stations' bursts cannot be read": "as transmissões das outras estações não podem ser lidas",
  "station {:04} of the network has a fault": "a estação {0} da rede tem uma falha",
  "some of its bursts are left out: {}": "algumas de suas transmissões são descartadas: {0}",
  "another station has this number too, and is left out; each needs its own":
    "outra estação também tem este número e é ignorada; cada uma precisa do seu",
  "its clock is {:.0f} s ahead, so its bursts raise alerts but give no positions":
    "seu relógio está {0} s adiantado; suas transmissões geram alertas, mas não posições",
  "its bursts come {:.0f} minutes late, too late to join the others; its link was down, or its clock is wrong":
    "suas transmissões chegam com {0} minutos de atraso, tarde demais para se juntarem às outras; o enlace caiu, ou o relógio está errado",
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
  // Alerts and recording
  "the station is stuck, and raises no alerts": "a estação está travada, e não gera alertas",
  "the station's own MCC is not running, and its alerts wait":
    "o MCC da estação não está funcionando, e seus alertas esperam",
  "the passes that were under way before the restart are given up":
    "as passagens em andamento antes do reinício foram abandonadas",
  "the station crashed {} times in a row while it resumed them; `sarlut locate` on bursts.jsonl may still give their positions":
    "a estação caiu {0} vezes seguidas ao retomá-las; `sarlut locate` sobre bursts.jsonl ainda pode dar suas posições",
  "a fault in writing a record: {}": "falha ao gravar um registro: {*0}",
  "the station's database was damaged, and a new one is begun":
    "o banco de dados da estação estava danificado, e um novo foi iniciado",
  "{}; it is kept as {}. Alerts that waited in it are not sent, and message numbers start again at 1, so tell the MCC":
    "{*0}; foi guardado como {1}. Os alertas que esperavam nele não são enviados, e a numeração das mensagens recomeça em 1, portanto avise o MCC",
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
  "{} is an RSA key, for which this system's libssh2 signs only with SHA-1, and OpenSSH refuses that; make one by `ssh-keygen -t ed25519`":
    "{0} é uma chave RSA, com a qual a libssh2 deste sistema só assina em SHA-1, que o OpenSSH recusa; crie uma com `ssh-keygen -t ed25519`",
  "check the user, that the server has the public half of {}, and its passphrase in `password`":
    "confira o usuário, se o servidor tem a parte pública de {0}, e a frase secreta em `password`",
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
